import { posix, relative, sep } from 'node:path';
import { loadPicomatch } from '../project/libraries';
import type { Package, Target } from '../project/model';
import type { World } from '../semantics/world';
import { parseEdition } from '../syntax/edition';
import { stringValueAt } from '../syntax/tokens/literals';
import type { Tokens } from '../syntax/tokens/tokens';
import { PathValues, UNKNOWN } from './generated/path-values';
import { tokensOfTargets } from './package-tokens';

/** What a test expects of a file that it compiles with its package's edition. */
export type Expectation = 'compiles' | 'fails';

interface Sample {
  /** From the package's folder. */
  readonly glob: string;
  /** Absent where the test does not say. */
  readonly expectation?: Expectation;
}

const TRYBUILD_METHODS = new Map<string, Expectation>([
  ['pass', 'compiles'],
  ['compile_fail', 'fails'],
]);

function trybuildSamplesIn(tokens: Tokens): Sample[] {
  if (tokens.indicesOf('TestCases').length === 0) return [];
  const values = new PathValues(tokens);
  return [...TRYBUILD_METHODS].flatMap(([method, expectation]) =>
    tokens
      .indicesOf(method)
      .filter((at) => tokens.words[at - 1] === '.' && tokens.opens(at + 1, '('))
      .flatMap((at) => values.ofArgument(at + 1, 0))
      .filter((path) => path[0] !== UNKNOWN)
      .map((path) => ({ glob: path.replaceAll(UNKNOWN, '*'), expectation })),
  );
}

/** A test that runs the compiler itself, with an `--edition` that it does not spell out. */
function rustcSamplesIn(tokens: Tokens): Sample[] {
  const strings = tokens.indicesOf('').flatMap((at) => stringValueAt(tokens, at) ?? []);
  const isFlag = (text: string): boolean => text.startsWith('--edition');
  const namesEdition = (text: string): boolean => parseEdition(text.replace('--edition=', '')) !== undefined;
  if (!strings.some(isFlag) || strings.some(namesEdition) || !strings.some((text) => /^rustc$/i.test(text))) return [];
  return strings
    .filter((text) => text.includes('/'))
    .map((path) => ({ glob: path.endsWith('.rs') ? path : `${path}/*.rs` }));
}

/** For a file that no target reaches. Undefined if no test of the package is seen to compile it. */
export function expectationOf(world: World, owner: Package, file: string): Expectation | undefined {
  const path = relative(owner.directory, file).replaceAll(sep, '/');
  const mayHoldTests = ({ kind }: Target): boolean => kind === 'test' || kind === 'lib';
  for (const { tokens } of tokensOfTargets(world, owner, mayHoldTests, ['TestCases', '--edition'])) {
    const samples = [...trybuildSamplesIn(tokens), ...rustcSamplesIn(tokens)];
    const fitting = samples.filter(({ glob }) => loadPicomatch().isMatch(path, posix.normalize(glob)));
    // A file's own line overrules a glob.
    const sample = fitting.find(({ glob }) => posix.normalize(glob) === path) ?? fitting[0];
    if (sample)
      return sample.expectation ?? (world.sources.exists(file.replace(/rs$/, 'stderr')) ? 'fails' : 'compiles');
  }
  return undefined;
}
