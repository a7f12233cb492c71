import { setImmediate } from 'node:timers/promises';

export interface Progress {
  /** What is going on, such as `Fixing for 2024`. */
  stage: string;
  done: number;
  /** Absent where the end is not known, as while cargo builds. */
  total?: number;
}

/** Long work can be watched and cancelled. A cancelled task rejects with the signal's reason. */
export interface Task {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** Hears each line that cargo writes for a person. */
  onOutput?: (line: string) => void;
}

const SLICE_MILLISECONDS = 50;

let runSlice = (slice: () => void): void => slice();

/** Has this thread's slices of work run by a function that may cut one short. The engine is then of no more use. */
export function runSlicesWith(runner: typeof runSlice): void {
  runSlice = runner;
}

/** Visits the items, and lets timers, signals and messages through between them. */
export async function forEachYielding<T>(
  items: readonly T[],
  stage: string,
  task: Task,
  visit: (item: T) => void,
): Promise<void> {
  for (let done = 0; done < items.length;) {
    task.onProgress?.({ stage, done, total: items.length });
    // Only between two turns is the event loop sure to have polled.
    await setImmediate();
    await setImmediate();
    const sliceEnd = performance.now() + SLICE_MILLISECONDS;
    runSlice(() => {
      do {
        task.signal?.throwIfAborted();
        visit(items[done++]);
      } while (done < items.length && performance.now() < sliceEnd);
    });
  }
}
