#!/usr/bin/env node
import { isatty } from 'node:tty';
import { isMainThread } from 'node:worker_threads';

/** Editors add flags of their own after `--stdio`. */
function asksForServer(args: readonly string[]): boolean {
  return args.length === 0 || /^--(stdio|clientProcessId)\b/.test(args[0]);
}

async function serve(): Promise<void> {
  if (isatty(0)) process.stderr.write('The language server is waiting for an editor; --help lists the commands.\n');
  await (await import('./lsp/server')).startServer();
}

// Each way in loads only what it needs.
async function main(args: string[]): Promise<void> {
  if (!isMainThread) (await import('./cli/scan-threads')).serveJobs();
  else if (asksForServer(args)) await serve();
  else process.exitCode = await (await import('./cli/program')).runCommand(args);
}

void main(process.argv.slice(2));
