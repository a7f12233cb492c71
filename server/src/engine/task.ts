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

const SLICE_MILLISECONDS = 10;

/** Visits the items, and lets timers, signals and messages through between them. */
export async function forEachYielding<T>(
  items: readonly T[],
  stage: string,
  task: Task,
  visit: (item: T) => void,
): Promise<void> {
  let sliceStart = -Infinity;
  for (const [done, item] of items.entries()) {
    if (performance.now() - sliceStart > SLICE_MILLISECONDS) {
      task.onProgress?.({ stage, done, total: items.length });
      await setImmediate();
      sliceStart = performance.now();
    }
    task.signal?.throwIfAborted();
    visit(item);
  }
}
