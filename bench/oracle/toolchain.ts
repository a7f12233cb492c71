import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import type { Edition } from '../../server/src/syntax/edition';
import { CACHE } from '../support/cache';

const answers = new Map<string, string>();

function askRustc(...args: string[]): string {
  const key = args.join(' ');
  const answer = answers.get(key) ?? execFileSync('rustc', args, { encoding: 'utf8' }).trim();
  answers.set(key, answer);
  return answer;
}

export function rustcVersion(): string {
  return askRustc('--version').split(' ')[1];
}

/** Holds everything that depends on the compiler's version. */
export function oracleFolder(): string {
  return join(CACHE, `rustc-${rustcVersion()}`);
}

/** The options that hold on this machine, as `unix` or `target_os="linux"`. */
export function hostCfg(): string[] {
  return askRustc('--print', 'cfg').split('\n');
}

export function groupOf(edition: Edition): string {
  return `rust-${edition}-compatibility`;
}

export function lintsOf(edition: Edition): string[] {
  const members = new RegExp(`^ *${groupOf(edition)} +(.+)$`, 'm').exec(askRustc('-W', 'help'));
  return members?.[1].replaceAll('-', '_').split(', ') ?? [];
}

/** For builds that are not timed. Cargo keys each dependency by its features and flags, so one folder serves all. */
export function sharedBuildEnv(): NodeJS.ProcessEnv {
  return {
    CARGO_TARGET_DIR: join(oracleFolder(), 'target'),
    CARGO_INCREMENTAL: '0',
    CARGO_PROFILE_DEV_DEBUG: '0',
    CARGO_PROFILE_TEST_DEBUG: '0',
  };
}
