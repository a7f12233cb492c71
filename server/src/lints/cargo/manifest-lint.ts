import type { FileStore } from '../../project/files/file-store';
import { isWithin } from '../../project/files/paths';
import { parseManifest, type Manifest } from '../../project/manifests/manifest';
import { workspaceFolderOf, type Package, type Projects } from '../../project/model';
import type { TomlValue } from '../../project/manifests/toml';
import type { Edition } from '../../syntax/edition';
import type { Span, TextEdit } from '../../syntax/text';
import type { Edit, LintDeclaration, Report } from '../declaration';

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
  readonly text: string;
  readonly config: TomlValue;
  readonly target: Edition;
}

/** A lint of Cargo.toml or rustfmt.toml. Each decides for itself which editions it concerns. */
export interface ManifestLint extends LintDeclaration {
  checkManifest?(cx: ManifestContext): Iterable<ManifestFinding>;
  checkRustfmt?(cx: RustfmtContext): Iterable<ManifestFinding>;
}

/** The manifest as its text stands, which edits must refer to. Undefined while it is broken. */
export function readManifest(files: FileStore, file: string): Manifest | undefined {
  const text = files.tryRead(file);
  const manifest = text === undefined ? undefined : parseManifest(file, text);
  return manifest && 'root' in manifest ? manifest : undefined;
}

/** The manifest that the checked one inherits from, which may be itself. */
export function workspaceRootOf({ files, manifest, owner }: ManifestContext): Manifest | undefined {
  return manifest.workspace || !owner ? manifest : readManifest(files, owner.workspaceManifestFile);
}

/** A file above the workspace may govern other projects too. */
export const isOwnFile = (member: Package, file: string): boolean =>
  isWithin(workspaceFolderOf(member), file) || isWithin(member.directory, file);

/** Whether the package is on the edition, or will be. */
export const reaches = (member: Package, target: Edition, edition: Edition): boolean =>
  Math.max(member.edition, target) >= edition;

/** Whether the move to `target` brings the package to the edition. */
export const arrivesAt = (member: Package, target: Edition, edition: Edition): boolean =>
  member.edition < edition && edition <= target;

/** Where to report what follows from the edition as a whole. */
export function editionSpanOf({ package: own, workspace, root }: Manifest): Span {
  const edition = own?.get('edition') ?? workspace?.get('package', 'edition');
  return edition?.string === undefined ? (edition ?? own ?? workspace ?? root).keySpan : edition.span;
}

/** Marks edits with their file if it is not the one being checked. */
export function editsIn(edited: Manifest, cx: ManifestContext, edits: TextEdit[]): Edit[] {
  return edited.file === cx.manifest.file ? edits : edits.map((edit) => ({ ...edit, file: edited.file }));
}
