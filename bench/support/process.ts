import { spawn } from 'node:child_process';

export interface Outcome {
  /** Null if a signal ended the program. */
  status: number | null;
  stdout: string;
  stderr: string;
  /** Wall time of the whole process. */
  seconds: number;
}

export function run(program: string, args: string[], cwd: string, env: NodeJS.ProcessEnv = {}): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    const start = performance.now();
    const child = spawn(program, args, { cwd, env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
    let stdout = '';
    let stderr = '';
    child.stdout.setEncoding('utf8').on('data', (text: string) => (stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text: string) => (stderr += text));
    child.on('error', (error) => reject(new Error(`cannot run ${program} in ${cwd}: ${error.message}`)));
    child.on('close', (status) => resolve({ status, stdout, stderr, seconds: (performance.now() - start) / 1000 }));
  });
}

export async function runOrThrow(...command: Parameters<typeof run>): Promise<Outcome> {
  const outcome = await run(...command);
  if (outcome.status === 0) return outcome;
  const [program, args, cwd] = command;
  throw new Error(`\`${program} ${args.join(' ')}\` failed in ${cwd}:\n${outcome.stderr.slice(-2000)}`);
}

export function jsonLines<T>(text: string): T[] {
  return text
    .split('\n')
    .filter((line) => line.startsWith('{'))
    .map((line) => JSON.parse(line) as T);
}

/** Progress goes to stderr, so that stdout holds only results. */
export function progress(message: string): void {
  console.error(`[${new Date().toTimeString().slice(0, 8)}] ${message}`);
}
