import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';

export interface ProgramRequest {
  cwd: string;
  env?: NodeJS.ProcessEnv;
  signal?: AbortSignal;
  input?: string;
  /** Takes standard output line by line, in place of `stdout`. */
  onLine?: (line: string) => void;
  /** Hears standard error line by line. */
  onErrorLine?: (line: string) => void;
  /** An open file that takes both streams, in the order in which they were written. */
  descriptor?: number;
  /** Milliseconds after which the program is ended, and has failed. */
  timeout?: number;
  /** It may ask the user, as for a passphrase. It cannot be cancelled. */
  keepsTerminal?: boolean;
  /** Hears the id of the process. What it returns is called when that has ended. */
  onStart?: (id: number) => () => void;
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
  const { cwd, signal, input, onLine, onErrorLine, descriptor = 'pipe', timeout } = request;
  signal?.throwIfAborted();
  const child = spawn(name, args, {
    cwd,
    env: { ...process.env, ...request.env },
    stdio: [input === undefined ? 'ignore' : 'pipe', descriptor, descriptor],
    detached: HAS_PROCESS_GROUPS && !request.keepsTerminal,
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
  const timer = timeout === undefined ? undefined : setTimeout(stop, timeout);
  const onEnd = child.pid === undefined ? undefined : request.onStart?.(child.pid);
  const result = { succeeded: false, stdout: '', stderr: '' };
  // A program that ends early does not read its input.
  child.stdin?.on('error', () => undefined).end(input);
  if (onLine && child.stdout) createInterface({ input: child.stdout }).on('line', onLine);
  else child.stdout?.setEncoding('utf8').on('data', (chunk: string) => (result.stdout += chunk));
  child.stderr?.setEncoding('utf8').on('data', (chunk: string) => (result.stderr += chunk));
  if (onErrorLine && child.stderr) createInterface({ input: child.stderr }).on('line', onErrorLine);
  child.on('error', (error) => (result.stderr += error.message));
  result.succeeded = await new Promise((resolve) => child.on('close', (code) => resolve(code === 0)));
  onEnd?.();
  clearTimeout(timer);
  signal?.removeEventListener('abort', stop);
  signal?.throwIfAborted();
  return result;
}
