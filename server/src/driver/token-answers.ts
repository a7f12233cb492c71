import { memo } from '../project/memo';
import type { Mention } from '../semantics/summaries/changes';
import type { Unit } from './units';

type Answers = Map<string, unknown>;

/** What lints have worked out about single tokens, kept for as long as the unit around the token stays the same. */
export class TokenAnswers {
  private earlier = new Map<string, Answers>();
  private byText = new Map<string, Answers>();

  forget(isAffected: Mention): void {
    for (const text of this.byText.keys()) if (isAffected.test(text)) this.byText.delete(text);
  }

  /** Starts a check of the file. What it does not ask for again is dropped. */
  begin(units: readonly Unit[]): <T>(token: number, question: string, compute: () => T) => T {
    [this.earlier, this.byText] = [this.byText, new Map()];
    const byUnit = new Map<Unit, Answers>();
    return <T>(token: number, question: string, compute: () => T): T => {
      const unit = units.findLast(({ node }) => node.first <= token);
      if (!unit || token > (unit.leftOut ? unit.leftOut.first : unit.node.last)) return compute();
      const answers = memo(byUnit, unit, () => {
        const text = unit.context + unit.text;
        return memo(this.byText, text, () => this.earlier.get(text) ?? new Map());
      });
      return memo(answers, `${token - unit.node.first} ${question}`, compute) as T;
    };
  }
}
