import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT_ROOT, withScratch } from './cache';
import { run, type Outcome } from './process';

export const PRODUCT = join(PROJECT_ROOT, 'dist/rust-edition-lsp.js');

/** The fields of `--format json` that are used here. */
export interface ProductFinding {
  lint: string;
  file: string;
  line: number;
  column: number;
  message: string;
  impact: 'error' | 'behavior' | 'warning' | 'harmless';
  certainty: 'certain' | 'possible';
  context: 'code' | 'macro' | 'doctest' | 'generated' | 'manifest' | 'unlinked';
  cfg: string | null;
}

export interface ProductReport {
  findings: ProductFinding[];
  undecided: { lint: string; file: string; line: number; cause: string }[];
  packages: { name: string }[];
  skipped: { file: string; reason: string }[];
}

export function productEnv(cache: string): NodeJS.ProcessEnv {
  return { XDG_CACHE_HOME: cache };
}

/** With an empty cache. */
export function runProduct(args: string[], cwd: string, env?: NodeJS.ProcessEnv): Promise<Outcome> {
  return withScratch((cache) => run(process.execPath, [PRODUCT, ...args], cwd, { ...productEnv(cache), ...env }));
}

export interface CheckRun {
  seconds: number;
  cpuSeconds: number;
  peakMegabytes: number;
  report: ProductReport;
}

/** With an empty cache unless one is named. Node cannot ask for a child's peak memory, so GNU time does. */
export function timeProduct(
  action: 'check' | 'fix',
  root: string,
  cache?: string,
  flags: string[] = [],
): Promise<CheckRun> {
  return withScratch(async (folder) => {
    const usage = join(folder, 'usage');
    const command = [process.execPath, PRODUCT, action, '--format', 'json', ...flags];
    const timed = ['--quiet', '--format=%M %U %S', `--output=${usage}`, ...command];
    const outcome = await run('time', timed, root, productEnv(cache ?? folder));
    const [kibibytes, user, system] = readFileSync(usage, 'utf8').split(' ').map(Number);
    const peakMegabytes = (kibibytes * 1024) / 1e6;
    return { seconds: outcome.seconds, cpuSeconds: user + system, peakMegabytes, report: reportOf(outcome, root) };
  });
}

export const timeCheck = (root: string, cache?: string, flags?: string[]): Promise<CheckRun> =>
  timeProduct('check', root, cache, flags);

/** Throws if the command crashed or saw no package, so that neither passes for a quick or a quiet run. */
export function reportOf({ status, stdout, stderr }: Outcome, cwd: string): ProductReport {
  const report = stdout.startsWith('{') ? (JSON.parse(stdout) as ProductReport) : undefined;
  if (report?.packages.length) return report;
  throw new Error(`rust-edition-lsp reported no package in ${cwd} (exit ${status}):\n${stderr.slice(-2000)}`);
}
