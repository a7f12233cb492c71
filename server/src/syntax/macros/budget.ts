import { LIMITS } from '../limits';

/** What one written macro call may expand to in all, with the calls that come out of it. */
export class ExpansionBudget {
  private calls: number = LIMITS.expansionCalls;
  private characters: number;

  constructor(callLength: number) {
    this.characters = LIMITS.expansionLength + callLength * LIMITS.expansionDepth;
  }

  /** Charges for one more call, by the length of its arguments. False once the budget is used up. */
  spend(callLength: number): boolean {
    this.characters -= callLength;
    return --this.calls >= 0 && this.characters >= 0;
  }
}
