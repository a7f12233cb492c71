import { availableParallelism, totalmem } from 'node:os';

/** A thread has to start, load the parser and warm up, which less source than this does not repay. */
export const BYTES_PER_THREAD = 3 * 1024 * 1024;
/** V8's compiler and collector keep a core busy too: on two cores a second thread saved 4%. */
const CORES_PER_THREAD = 2;
/** Each takes about 300 MB for its parser and summaries, and most of the memory is left to other programs. */
const MEMORY_PER_THREAD = 2 * 1024 ** 3;

interface Machine {
  cores: number;
  memory: number;
}

function thisMachine(): Machine {
  // A container may be allowed less than the machine has.
  return { cores: availableParallelism(), memory: Math.min(totalmem(), process.constrainedMemory() || Infinity) };
}

/** How many threads should check this many bytes of source. */
export function threadsFor(bytes: number, { cores, memory }: Machine = thisMachine()): number {
  const most = Math.min(cores / CORES_PER_THREAD, memory / MEMORY_PER_THREAD, bytes / BYTES_PER_THREAD);
  return Math.max(1, Math.floor(most));
}
