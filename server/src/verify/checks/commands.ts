import { isAbsolute } from 'node:path';
import type { CompilerError } from '../../engine/verdict';
import type { WorkspaceCopy } from '../copy/workspace-copy';
import { isWithin, realPathOf } from '../../project/files/paths';
import { runProgram, type ProgramResult } from '../tools/program';
import type { Version } from '../version';
import type { Check } from './check';

const MOST_LINES_SHOWN = 30;

/** Where the user's own commands run. */
export interface CommandPlace {
  /** Gives the copy, with the version in it. */
  show(version: Version): WorkspaceCopy;
  /** The real folder to start in. */
  folder: string;
  /** The file that a failure is shown at. */
  file: string;
  env: NodeJS.ProcessEnv;
  signal?: AbortSignal;
  announce(stage: string): void;
}

/** A command of the user's that passed before must still pass. It is a program and its arguments. */
export function commandCheck(place: CommandPlace, words: readonly string[]): Check<ProgramResult> {
  const name = `\`${words.join(' ')}\``;
  const errorOf = ({ stdout, stderr }: ProgramResult): CompilerError => {
    const output = (stdout + stderr).trimEnd().split('\n').slice(-MOST_LINES_SHOWN);
    const message = `${name} fails`;
    const rendered = [message, ...output].join('\n');
    return { kind: 'command', manifest: undefined, file: place.file, line: 1, column: 1, message, rendered };
  };
  return {
    isCostly: true,
    async observe(version) {
      const copy = place.show(version);
      const { shadow, realRoot } = copy;
      copy.makeWhole();
      const inCopy = (path: string): string => shadow.pathOf(shadow.reach(realPathOf(path)));
      const [program, ...args] = words.map((word) =>
        isAbsolute(word) && isWithin(realRoot, realPathOf(word)) ? inCopy(word) : word,
      );
      const cwd = shadow.pathOf(shadow.makeFolder(shadow.reach(realPathOf(place.folder))));
      place.announce(`Running ${words.join(' ')}`);
      const env = { ...place.env, PWD: cwd };
      const result = await runProgram(program, args, { cwd, env, signal: place.signal, onStart: shadow.janitor.watch });
      // What it wrote must not make the next run pass.
      shadow.undoWrites();
      return { ...result, stdout: shadow.withRealPaths(result.stdout), stderr: shadow.withRealPaths(result.stderr) };
    },
    async compare({ before, after, seen }) {
      const old = await seen(before);
      if (!old.succeeded) return { gap: `${name} failed before`, oldErrors: [errorOf(old)] };
      const now = await seen(after);
      return now.succeeded ? { done: `ran ${name}` } : { objections: [errorOf(now)] };
    },
  };
}
