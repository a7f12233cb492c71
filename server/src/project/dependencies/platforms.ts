import { cfgHolds, cfgHoldsAt } from '../../syntax/attributes/cfg';
import { tokenize } from '../../syntax/tokens/lexer';

/** A platform as `[target]` tables see it. */
export interface Platform {
  name: string;
  triple: string;
  /** Each is `name` or `name=value`. */
  cfgs: ReadonlySet<string>;
}

function platform(name: string, triple: string, family: string, os: string, env: string): Platform {
  const [arch, vendor] = triple.split('-');
  const values = { arch, vendor, family, os, env, abi: '', endian: 'little', pointer_width: '64' };
  const atomics = ['8', '16', '32', '64', 'ptr'].map((width) => `target_has_atomic=${width}`);
  const pairs = Object.entries(values).map(([key, value]) => `target_${key}=${value}`);
  return { name, triple, cfgs: new Set([family, 'true', 'debug_assertions', 'panic=unwind', ...atomics, ...pairs]) };
}

const BY_SYSTEM: Record<string, Platform> = {
  linux: platform('Linux', 'x86_64-unknown-linux-gnu', 'unix', 'linux', 'gnu'),
  darwin: platform('macOS', 'aarch64-apple-darwin', 'unix', 'macos', ''),
  win32: platform('Windows', 'x86_64-pc-windows-msvc', 'windows', 'windows', 'msvc'),
};

export const HOST_PLATFORM: Platform = BY_SYSTEM[process.platform] ?? BY_SYSTEM.linux;
export const OTHER_PLATFORMS: Platform[] = Object.values(BY_SYSTEM).filter((other) => other !== HOST_PLATFORM);

/** Whether `[target.KEY]` holds on the platform. */
export function platformMatches(key: string, { triple, cfgs }: Platform): boolean {
  if (!key.startsWith('cfg(')) return key === triple;
  return cfgHolds(key.slice('cfg('.length, -1), (option) => cfgs.has(option)) === true;
}

/** Options that only checkers and documentation builds set, to swap real types for stand-ins. */
export const isForTools = (option: string): boolean => /^(\w*loom|miri|kani|fuzzing|docsrs)$/.test(option);

/** Whether code under all the conditions can be part of a dependency on Linux, macOS or Windows. */
export function mayBeBuiltForUsers(conditions: readonly string[]): boolean {
  if (conditions.length === 0) return true;
  const tokens = tokenize(`all(${conditions.join()})`);
  return Object.values(BY_SYSTEM).some(({ cfgs }) => {
    const isAboutPlatform = (option: string): boolean =>
      /^(unix|windows|target_(os|family|arch|env|vendor|endian|pointer_width)=.*)$/.test(option);
    return (
      cfgHoldsAt(tokens, 0, (option) =>
        isAboutPlatform(option) ? cfgs.has(option) : isForTools(option) || option === 'test' ? false : undefined,
      ) !== false
    );
  });
}
