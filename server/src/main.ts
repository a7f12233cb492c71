#!/usr/bin/env node
import { isMainThread } from 'node:worker_threads';

/** Editors add flags of their own after `--stdio`. */
function asksForServer(args: readonly string[]): boolean {
  return args.length === 0 || /^--(stdio|clientProcessId)\b/.test(args[0]);
}

// Each way in loads only what it needs.
async function main(args: string[]): Promise<void> {
  if (!isMainThread) await (await import('./cli/scan-threads')).serveJobs();
  else if (asksForServer(args)) await (await import('./lsp/server')).startServer();
  else process.exitCode = await (await import('./cli/program')).runCommand(args);
}

void main(process.argv.slice(2));
