// Each setting stays only while it gains 5%. A time is that of `check` on starship, on two cores, without the setting
// over with it: the sum of six interleaved runs.

import { readdirSync } from 'node:fs';
import { getPriority, setPriority } from 'node:os';
import { setFlagsFromString } from 'node:v8';

const HELPER_NICENESS = 8;

/**
 * Node starts four threads for V8's compiler and collector, however few cores there are, and they then take the core
 * from the thread that everything waits for. Only Linux gives a thread a priority of its own. Time: 1.12.
 */
function lowerHelperThreads(): void {
  try {
    const priority = Math.min(getPriority() + HELPER_NICENESS, 19);
    for (const thread of readdirSync('/proc/self/task').map(Number))
      if (thread !== process.pid) setPriority(thread, priority);
  } catch {
    // It costs only speed.
  }
}

/** Call it once the modules are loaded: Node's own bytecode needs the default flags. */
export function tuneRuntime(): void {
  // On code this varied, inlining more than the smallest functions costs the optimizer more than it gains. Time: 1.08.
  setFlagsFromString('--max-inlined-bytecode-size=30');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=60');
  setFlagsFromString('--max-inlined-bytecode-size-absolute=600');
  // One long-lived tree would make V8 allocate all later ones in the old generation. Time: 1.07.
  setFlagsFromString('--no-allocation-site-pretenuring');
  if (process.platform === 'linux') lowerHelperThreads();
}

/** V8 otherwise lets a heap grow to four times what is live before it collects. On typst: 337 MB, not 380. */
export function economizeMemory(): void {
  setFlagsFromString('--heap-growing-percent=40');
}
