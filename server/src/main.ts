import { isatty } from 'node:tty';
import { isMainThread } from 'node:worker_threads';
import { economizeMemory, tuneRuntime } from './tuning';

/** Editors add flags of their own after `--stdio`. */
function asksForServer(args: readonly string[]): boolean {
  return args.length === 0 || /^--(stdio|clientProcessId)\b/.test(args[0]);
}

async function run(args: string[]): Promise<void> {
  const { runCommand } = await import('./cli/program');
  tuneRuntime();
  process.exitCode = await runCommand(args);
}

async function serve(): Promise<void> {
  if (isatty(0)) process.stderr.write('The language server is waiting for an editor; --help lists the commands.\n');
  const { startServer } = await import('./lsp/server');
  tuneRuntime();
  economizeMemory();
  await startServer();
}

// Each way in loads only what it needs.
async function main(args: string[]): Promise<void> {
  if (!isMainThread) await (await import('./cli/scan/scan-threads')).serveJobs();
  else if (asksForServer(args)) await serve();
  else await run(args);
}

void main(process.argv.slice(2));
