import { applyPatch, structuredPatch } from 'diff';
import { isChange, type FileChange } from '../project/files/file-store';

/** Sentences of Markdown, each under a name for what it is about. A later one on that takes its place. */
export type Notes = Record<string, string>;

/** What a step is, and why it is taken. */
export interface StepHeading {
  kind: 'fixes' | 'rename' | 'rust-version' | 'edition' | 'style' | 'clippy' | 'blame';
  /** As the first line of a commit message. */
  title: string;
  notes: Notes;
}

/** One change set, which is previewed and committed whole. Its `before` texts are what the steps ahead of it left. */
export interface Step extends StepHeading {
  changes: FileChange[];
}

/** The changes of several steps in a row, as one. */
export function combinedChanges(steps: readonly Step[]): FileChange[] {
  const changes = new Map<string, FileChange>();
  for (const change of steps.flatMap((step) => step.changes))
    changes.set(change.file, { ...change, before: (changes.get(change.file) ?? change).before });
  return [...changes.values()].filter(isChange);
}

/** Several steps as one, with the title of the last. */
export function joined(steps: readonly Step[]): Step {
  const notes = Object.fromEntries(steps.flatMap((step) => Object.entries(step.notes)));
  return { ...steps.at(-1)!, notes, changes: combinedChanges(steps) };
}

/** The same steps in another order. Undefined if their changes depend on the order that they had. */
function reordered(steps: readonly Step[], order: readonly Step[]): Step[] | undefined {
  const whole = combinedChanges(steps);
  const texts = new Map(whole.map(({ file, before }) => [file, before]));
  const replay = ({ file, before = '', after, isDeleted }: FileChange): FileChange => {
    const now = texts.get(file);
    const patch = (): string | false =>
      applyPatch(now ?? '', structuredPatch('', '', before, after, '', '', { context: 0 }));
    texts.set(file, (now ?? '') === before ? after : patch() || '');
    return { file, before: now, after: texts.get(file)!, ...(isDeleted && { isDeleted }) };
  };
  const result = order.map((step) => ({ ...step, changes: step.changes.map(replay) }));
  return whole.every(({ file, after }) => texts.get(file) === after) ? result : undefined;
}

/** Which Rust is needed is known last, but a fix such as `unsafe extern` only builds once that is raised. */
export function withRustVersionFirst(steps: readonly Step[]): Step[] {
  const raising = steps.filter(({ kind }) => kind === 'rust-version');
  const moved =
    raising.length > 0 && reordered(steps, [...raising, ...steps.filter((each) => !raising.includes(each))]);
  return moved ? [joined(moved.slice(0, raising.length)), ...moved.slice(raising.length)] : [...steps];
}
