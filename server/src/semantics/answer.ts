/** Unknown never becomes an automatic fix. */
export type Answer = 'yes' | 'no' | 'unknown';

export const answerOf = (fact: boolean): Answer => (fact ? 'yes' : 'no');

export function allOf<T>(items: Iterable<T>, ask: (item: T) => Answer): Answer {
  let result: Answer = 'yes';
  for (const item of items) {
    const answer = ask(item);
    if (answer === 'no') return 'no';
    if (answer === 'unknown') result = 'unknown';
  }
  return result;
}

/** What all `cfg` alternatives agree on. */
export function agreed(answers: readonly Answer[]): Answer {
  return answers.length > 0 && answers.every((answer) => answer === answers[0]) ? answers[0] : 'unknown';
}
