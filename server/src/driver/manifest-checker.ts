import { basename } from 'node:path';
import { FileError, type FileStore } from '../project/files/file-store';
import type { Projects } from '../project/model';
import { MANIFEST_NAME, RUSTFMT_NAMES } from '../project/files/paths';
import { parseToml, TomlError } from '../project/manifests/toml';
import type { Checker, CheckRequest, CheckResult } from './checker';
import { readManifest, type ManifestFinding, type ManifestLint } from '../lints/cargo/manifest-lint';
import { MANIFEST_LINTS } from '../lints/cargo/manifest-lints';

export function isManifestFile(file: string): boolean {
  return basename(file) === MANIFEST_NAME || RUSTFMT_NAMES.includes(basename(file));
}

type Run = (lint: ManifestLint) => Iterable<ManifestFinding> | undefined;

function runLints(file: string, request: CheckRequest, run: Run): CheckResult {
  const result: CheckResult = { reports: [], skipped: [] };
  for (const lint of MANIFEST_LINTS.filter((known) => request.lints.has(known))) {
    try {
      for (const finding of [...(run(lint) ?? [])]) {
        result.reports.push({ lint, certainty: 'certain', context: 'manifest', cfg: null, related: [], ...finding });
      }
    } catch (error) {
      result.skipped.push({ file, reason: `the lint ${lint.name} failed: ${String(error)}` });
    }
  }
  return result;
}

/** Runs the lints of Cargo.toml and rustfmt.toml. */
export class ManifestChecker implements Checker {
  constructor(
    private readonly files: FileStore,
    private readonly projects: Projects,
  ) {}

  check(file: string, request: CheckRequest): CheckResult {
    return basename(file) === MANIFEST_NAME ? this.checkManifest(file, request) : this.checkRustfmt(file, request);
  }

  private checkManifest(file: string, request: CheckRequest): CheckResult {
    const { files, projects } = this;
    const manifest = readManifest(files, file);
    // `problemOf` tells what is wrong with a manifest.
    if (!manifest) return { reports: [], skipped: [] };
    const cx = { files, projects, manifest, owner: projects.packageOf(file), target: request.target };
    return runLints(file, request, (lint) => lint.checkManifest?.(cx));
  }

  private checkRustfmt(file: string, request: CheckRequest): CheckResult {
    const { files, projects } = this;
    let text: string;
    try {
      text = files.read(file);
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      return { reports: [], skipped: [{ file, reason: error.reason }] };
    }
    const config = parseToml(text);
    if (config instanceof TomlError) return { reports: [], skipped: [{ file, reason: config.describe(text) }] };
    const cx = { files, projects, file, text, config, target: request.target };
    return runLints(file, request, (lint) => lint.checkRustfmt?.(cx));
  }
}
