import type { StepHeading } from '../engine/steps';

const WIDTH = 72;
const CONVENTIONAL = /^[a-z]+(\([^)]*\))?!?: /;

/** Whether most of these first lines start with a type, as in `fix: …`. Hooks often insist on that. */
export const areConventional = (subjects: readonly string[]): boolean =>
  subjects.filter((subject) => CONVENTIONAL.test(subject)).length > subjects.length / 2;

const wrapped = (text: string): string =>
  text.replace(new RegExp(`(?=.{${WIDTH + 1}})(.{1,${WIDTH}}|\\S+) +`, 'g'), '$1\n');

export function commitMessageOf({ kind, title, notes }: StepHeading, isConventional: boolean): string {
  const subject = isConventional
    ? `${kind === 'style' ? 'style' : 'chore'}: ${title[0].toLowerCase()}${title.slice(1)}`
    : title;
  return `${[subject, ...Object.values(notes).map(wrapped)].join('\n\n')}\n`;
}
