import type { LintDeclaration } from '../lints/declaration';
import type { SourceLint } from '../lints/lint';
import { SOURCE_LINTS } from '../lints/source-lints';
import { parseEdition, type Edition } from '../syntax/edition';
import type { CheckRequest } from './checker';

export interface WalkSettings {
  readonly lints: readonly SourceLint[];
  readonly target: Edition;
  readonly includeHarmless: boolean;
}

/** All that findings depend on besides the code, as a part of their key. */
export function settingsKeyOf({ lints, target, includeHarmless }: CheckRequest): string {
  return `${target} ${Number(includeHarmless)} ${SOURCE_LINTS.map((lint) => Number(lints.has(lint))).join('')}`;
}

export function settingsNamed(key: string): WalkSettings {
  const [target, harmless, selected] = key.split(' ');
  const lints = SOURCE_LINTS.filter((_, index) => selected[index] === '1');
  return { lints, target: parseEdition(target)!, includeHarmless: harmless === '1' };
}

const lintNamed = (name: string): SourceLint | undefined => SOURCE_LINTS.find((lint) => lint.name === name);

/** As JSON, in which each lint is only named. */
export const encodeFindings = (findings: unknown): string =>
  JSON.stringify(findings, (key, value) => (key === 'lint' ? (value as LintDeclaration).name : value));

export const decodeFindings = <Findings>(json: string): Findings =>
  JSON.parse(json, (key, value) => (key === 'lint' ? lintNamed(value as string) : value)) as Findings;
