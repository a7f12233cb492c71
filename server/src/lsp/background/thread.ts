import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { JobStart } from '../commands/jobs';
import type { ScanStart } from './messages';

/** Starts main.ts of this folder, which the build puts beside the server's bundle. */
export function startThread(workerData: ScanStart | JobStart): Worker {
  const worker = new Worker(join(__dirname, 'background.js'), {
    workerData,
    argv: process.argv.slice(2),
    stdout: true,
    resourceLimits: { stackSizeMb: 64 },
  });
  // Standard output belongs to the protocol.
  worker.stdout.pipe(process.stderr, { end: false });
  return worker;
}
