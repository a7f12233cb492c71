// The entry of the threads that keep long work away from the open file.
import { setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { Engine } from '../../engine/engine';
import { runJob, type JobStart } from '../commands/jobs';
import { serverCacheFolder } from './cache-flags';
import type { ScanStart } from './messages';
import { Scanner } from './scanner';

/** The server's own engine needs the rest. */
const MEMORY_SHARE = 0.4;

/**
 * On two busy cores, a keystroke during the scan of a large workspace takes 0.63 of the time with this (medians of 160).
 * Only Linux gives a thread a priority of its own; elsewhere this would slow the whole server.
 */
function yieldToTyping(): void {
  try {
    if (process.platform === 'linux') setPriority(10);
  } catch {
    // The process is already below that.
  }
}

async function main(start: ScanStart | JobStart): Promise<void> {
  const port = parentPort!;
  if (start.role === 'scan') yieldToTyping();
  const engine = await Engine.create({
    cacheFolder: serverCacheFolder(),
    isCacheReadOnly: start.role === 'job',
    links: start.role === 'job' ? start.links : undefined,
    memoryShare: MEMORY_SHARE,
  });
  if (start.role === 'job') return runJob(engine, start, port);
  const scanner = new Scanner(engine, start, (message) => port.postMessage(message));
  port.on('message', (message) => scanner.receive(message));
}

void main(workerData);
