/** Thrown before a part of a file is checked afresh when the time is up. The parts so far stay in the cache. */
export class OutOfTime extends Error {}

/** Lets the editor's thread check a large file a slice at a time. Each slice does at least one part. */
export class Deadline {
  wasMissed = false;
  private readonly endsAt: number;
  private hasWorked = false;

  constructor(milliseconds: number) {
    this.endsAt = performance.now() + milliseconds;
  }

  /** @throws OutOfTime */
  part<Result>(compute: () => Result): Result {
    this.wasMissed = this.hasWorked && performance.now() > this.endsAt;
    if (this.wasMissed) throw new OutOfTime();
    const result = compute();
    this.hasWorked = true;
    return result;
  }
}
