import { join } from 'node:path';
import { PROJECT_ROOT } from './cache';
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
  packages: { name: string }[];
  skipped: { file: string; reason: string }[];
}

export function runProduct(args: string[], cwd: string): Promise<Outcome> {
  return run(process.execPath, [PRODUCT, ...args], cwd);
}

/** Throws if the command crashed or saw no package, so that neither passes for a quick or a quiet run. */
export function reportOf({ status, stdout, stderr }: Outcome, cwd: string): ProductReport {
  const report = stdout.startsWith('{') ? (JSON.parse(stdout) as ProductReport) : undefined;
  if (report?.packages.length) return report;
  throw new Error(`rust-edition-lsp reported no package in ${cwd} (exit ${status}):\n${stderr.slice(-2000)}`);
}
