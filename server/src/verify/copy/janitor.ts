import { spawn, type ChildProcess } from 'node:child_process';

/** Its input ends when this process does. Each line of it is `+` or `-` and the id of a process. */
const SCRIPT = `
const running = new Set();
require('readline').createInterface({ input: process.stdin })
  .on('line', (line) => (line[0] === '+' ? running.add(+line.slice(1)) : running.delete(+line.slice(1))))
  .on('close', () => {
    for (const id of running) try { process.kill(process.platform === 'win32' ? id : -id, 'SIGKILL'); } catch {}
    require('fs').rmSync(process.argv[1], { recursive: true, force: true, maxRetries: 5 });
  });`;

/** In an editor, this process may be Electron. */
export const AS_NODE = { ELECTRON_RUN_AS_NODE: '1', NODE_OPTIONS: '' };

/**
 * A process that ends our programs and removes our folder if we die first. A handler could not: a worker thread hears
 * no signal, and nobody hears SIGKILL.
 */
export class Janitor {
  private readonly child: ChildProcess;

  constructor(folder: string) {
    this.child = spawn(process.execPath, ['-e', SCRIPT, folder], {
      env: { ...process.env, ...AS_NODE },
      stdio: ['pipe', 'ignore', 'ignore'],
      detached: true,
      windowsHide: true,
    });
    // Without it, all works as long as we live.
    for (const emitter of [this.child, this.child.stdin!]) emitter.on('error', () => undefined);
    this.child.unref();
  }

  get id(): number {
    return this.child.pid ?? process.pid;
  }

  readonly watch = (id: number): (() => void) => {
    this.child.stdin!.write(`+${id}\n`);
    return () => this.child.stdin!.write(`-${id}\n`);
  };

  dismiss(): void {
    this.child.kill('SIGKILL');
  }
}
