import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';

export interface ProgramRequest {
  cwd: string;
  env?: Record<string, string>;
  signal?: AbortSignal;
  /** Takes standard output line by line, in place of `stdout`. */
  onLine?: (line: string) => void;
}

export interface ProgramResult {
  succeeded: boolean;
  stdout: string;
  stderr: string;
}

const HAS_PROCESS_GROUPS = process.platform !== 'win32';

/** Runs a program with no shell. One that cannot be started has failed. Cancelling also ends what it started. */
export async function runProgram(
  name: string,
  args: readonly string[],
  request: ProgramRequest,
): Promise<ProgramResult> {
  const { cwd, signal, onLine } = request;
  signal?.throwIfAborted();
  const child = spawn(name, args, {
    cwd,
    env: { ...process.env, ...request.env },
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: HAS_PROCESS_GROUPS,
    windowsHide: true,
  });
  const stop = (): void => {
    try {
      if (HAS_PROCESS_GROUPS && child.pid) process.kill(-child.pid, 'SIGKILL');
      else child.kill();
    } catch {
      // It has ended by itself.
    }
  };
  signal?.addEventListener('abort', stop);
  const result = { succeeded: false, stdout: '', stderr: '' };
  if (onLine) createInterface({ input: child.stdout }).on('line', onLine);
  else child.stdout.setEncoding('utf8').on('data', (chunk: string) => (result.stdout += chunk));
  child.stderr.setEncoding('utf8').on('data', (chunk: string) => (result.stderr += chunk));
  child.on('error', (error) => (result.stderr += error.message));
  result.succeeded = await new Promise((resolve) => child.on('close', (code) => resolve(code === 0)));
  signal?.removeEventListener('abort', stop);
  signal?.throwIfAborted();
  return result;
}
