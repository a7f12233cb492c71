import { isAbsolute } from 'node:path';
import type { CompilerError } from '../../engine/verdict';
import type { WorkspaceCopy } from '../copy/workspace-copy';
import { isWithin, realPathOf } from '../../project/files/paths';
import { runProgram } from '../tools/program';
import type { Version } from '../version';
import type { Check } from './check';

const MOST_LINES_SHOWN = 30;

type Copy = Pick<WorkspaceCopy, 'shadow' | 'realRoot' | 'makeWhole'>;

/** Where the user's own commands run. */
export interface CommandPlace {
  /** Gives the copy, with the version in it. */
  show(version: Version): Copy;
  /** The real folder to start in. */
  folder: string;
  /** The file that a failure is shown at. */
  file: string;
  env: NodeJS.ProcessEnv;
  signal?: AbortSignal;
  announce(stage: string): void;
}

/** A command that failed, with the end of what it printed. */
interface Failure {
  name: string;
  output: string[];
}

const nameOf = (words: readonly string[]): string => `\`${words.join(' ')}\``;

async function failureOf(place: CommandPlace, copy: Copy, words: readonly string[]): Promise<Failure | undefined> {
  const { shadow, realRoot } = copy;
  const inCopy = (path: string): string => shadow.pathOf(shadow.reach(realPathOf(path)));
  const [program, ...args] = words.map((word) =>
    isAbsolute(word) && isWithin(realRoot, realPathOf(word)) ? inCopy(word) : word,
  );
  const cwd = shadow.pathOf(shadow.makeFolder(shadow.reach(realPathOf(place.folder))));
  place.announce(`Running ${words.join(' ')}`);
  const env = { ...place.env, PWD: cwd };
  const result = await runProgram(program, args, { cwd, env, signal: place.signal, onStart: shadow.janitor.watch });
  const output = shadow
    .withRealPaths(result.stdout + result.stderr)
    .trimEnd()
    .split('\n')
    .slice(-MOST_LINES_SHOWN);
  return result.succeeded ? undefined : { name: nameOf(words), output };
}

/**
 * Commands of the user's that passed before must still pass. Each is a program and its arguments, and sees what those
 * before it wrote.
 */
export function commandCheck(place: CommandPlace, ...commands: (readonly string[])[]): Check<Failure | undefined> {
  const errorOf = ({ name, output }: Failure): CompilerError => {
    const message = `${name} fails`;
    const rendered = [message, ...output].join('\n');
    return { kind: 'command', manifest: undefined, file: place.file, line: 1, column: 1, message, rendered };
  };
  return {
    isCostly: true,
    async observe(version) {
      const copy = place.show(version);
      copy.makeWhole();
      let failure: Failure | undefined;
      for (const words of commands) failure ??= await failureOf(place, copy, words);
      // What they wrote must not make the next run pass.
      copy.shadow.undoWrites();
      return failure;
    },
    async compare({ before, after, seen }) {
      const old = await seen(before);
      if (old) return { gap: `${old.name} failed before`, oldErrors: [errorOf(old)] };
      const now = await seen(after);
      return now ? { objections: [errorOf(now)] } : { done: `ran ${commands.map(nameOf).join(', ')}` };
    },
  };
}
