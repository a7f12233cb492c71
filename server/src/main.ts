import { isatty } from 'node:tty';
import { setFlagsFromString } from 'node:v8';
import { isMainThread } from 'node:worker_threads';

/** Editors add flags of their own after `--stdio`. */
function asksForServer(args: readonly string[]): boolean {
  return args.length === 0 || /^--(stdio|clientProcessId)\b/.test(args[0]);
}

/**
 * Inlining costs the optimizer more than it gains on code this varied, and a young generation that grows by doubling
 * is collected too often at first. Call it once the modules are loaded: Node's own bytecode needs the default flags.
 */
function tuneV8(): void {
  setFlagsFromString('--no-turbo-inlining');
  setFlagsFromString('--semi-space-growth-factor=16');
}

async function run(args: string[]): Promise<void> {
  const { runCommand } = await import('./cli/program');
  tuneV8();
  process.exitCode = await runCommand(args);
}

async function serve(): Promise<void> {
  if (isatty(0)) process.stderr.write('The language server is waiting for an editor; --help lists the commands.\n');
  const { startServer } = await import('./lsp/server');
  tuneV8();
  await startServer();
}

// Each way in loads only what it needs.
async function main(args: string[]): Promise<void> {
  if (!isMainThread) (await import('./cli/scan-threads')).serveJobs();
  else if (asksForServer(args)) await serve();
  else await run(args);
}

void main(process.argv.slice(2));
