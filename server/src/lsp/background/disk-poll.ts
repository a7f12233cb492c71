import { statSync } from 'node:fs';

const SHORTEST_PAUSE_MS = 1500;
/** Polling takes at most this share of a core, however large the workspace. */
const DUTY = 0.02;

/**
 * Most clients report few changes on disk or none, and even VS Code reports a deleted folder without its files. So the
 * server looks for itself.
 */
export function pollForEver(poll: () => void): void {
  const pause = (milliseconds: number): void => void setTimeout(round, milliseconds).unref();
  const round = (): void => {
    const start = performance.now();
    try {
      poll();
    } finally {
      pause(Math.max(SHORTEST_PAUSE_MS, (performance.now() - start) / DUTY));
    }
  };
  pause(SHORTEST_PAUSE_MS);
}

export function wasTouchedSince(file: string, time: number): boolean {
  try {
    return statSync(file).ctimeMs >= time;
  } catch {
    return false;
  }
}
