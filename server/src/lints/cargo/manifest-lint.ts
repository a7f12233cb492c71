import type { FileStore } from '../../project/file-store';
import type { Manifest } from '../../project/manifest';
import type { Package, Projects } from '../../project/model';
import type { Edition } from '../../syntax/edition';
import type { LintDeclaration, Report } from '../declaration';

export type ManifestFinding = Pick<Report, 'edition' | 'span' | 'message' | 'impact' | 'fixes'> &
  Partial<Pick<Report, 'certainty' | 'related'>>;

export interface ProjectView {
  readonly files: FileStore;
  readonly projects: Projects;
}

export interface ManifestContext extends ProjectView {
  readonly manifest: Manifest;
  /** Absent for a virtual manifest. */
  readonly owner: Package | undefined;
  readonly target: Edition;
}

export interface RustfmtContext extends ProjectView {
  readonly file: string;
  readonly target: Edition;
}

/** A lint of Cargo.toml or rustfmt.toml. Each decides for itself which editions it concerns. */
export interface ManifestLint extends LintDeclaration {
  checkManifest?(cx: ManifestContext): Iterable<ManifestFinding>;
  checkRustfmt?(cx: RustfmtContext): Iterable<ManifestFinding>;
}
