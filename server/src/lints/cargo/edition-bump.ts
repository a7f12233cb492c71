import { basename } from 'node:path';
import { FileError, type FileStore } from '../../project/files/file-store';
import {
  editionOf,
  parseEmbeddedManifest,
  parseManifest,
  targetTablesOf,
  type Manifest,
} from '../../project/manifests/manifest';
import { MANIFEST_NAME } from '../../project/files/paths';
import { embeddedManifestIn } from '../../project/manifests/scripts';
import type { Package, Projects } from '../../project/model';
import { tryParseToml } from '../../project/manifests/toml';
import { addString, removeKey, setString } from '../../project/manifests/toml-edits';
import { isOlderRust } from '../../project/manifests/versions';
import { FIRST_RUST_OF, OLDEST_EDITION, type Edition } from '../../syntax/edition';
import { applyEdits, differenceOf, type TextEdit } from '../../syntax/text';
import type { Edit } from '../declaration';
import { compareResolvers, describeLosses } from './feature-losses';
import { isOwnFile } from './manifest-lint';
import { nameResolver, namesResolver, resolverOfEdition } from './resolver';
import { pinChanges } from './rust-pins';
import { rustfmtConfigsOf } from './rustfmt-config';

const RESOLVER_EFFECTS = {
  2: 'keeps the features of build dependencies and tests out of the normal build',
  3: 'makes `cargo update` prefer releases that fit `rust-version`',
};

/** The changes to manifests for one step of some packages. Each change sees the text that the last one left. */
class Bump {
  private readonly drafts = new Map<string, string>();
  readonly notes: Record<string, string> = {};
  private readonly moving: Set<string>;

  constructor(
    private readonly files: FileStore,
    private readonly projects: Projects,
    packages: readonly Package[],
    private readonly to: Edition,
    minRust: string | undefined,
  ) {
    const behind = packages.filter((member) => member.edition < to);
    this.moving = new Set(behind.map((member) => member.manifestFile));
    const rust = minRust && isOlderRust(FIRST_RUST_OF[to], minRust) ? minRust : FIRST_RUST_OF[to];
    // The edition of a crate of a rust-project.json is in a build file.
    const hasManifest = ({ origin }: Package): boolean => origin !== 'rust-project';
    for (const member of behind.filter(hasManifest)) this.setEdition(member);
    for (const member of packages.filter(hasManifest)) {
      this.setTargetEditions(member);
      this.raiseRustVersion(member, rust);
    }
    for (const { file, edit, note } of pinChanges(files, projects, packages, rust)) {
      if (edit) this.edit(file, [edit]);
      this.notes[note] = note;
    }
    for (const [root, member] of new Map(behind.map((each) => [each.workspaceManifestFile, each]))) {
      const members = member.origin ? projects.membersOf(member) : projects.packagesUnder(root);
      if (!member.origin) this.keepFeatures(root, members);
      this.setRustfmtEditions(members);
    }
  }

  get edits(): Edit[] {
    return [...this.drafts].flatMap(([file, after]) => {
      const before = this.files.tryRead(file) ?? '';
      return before === after ? [] : [{ ...differenceOf(before, after), file }];
    });
  }

  private setEdition(member: Package): void {
    const edition = String(this.to);
    const heirs = member.inheritsEdition
      ? this.projects.membersOf(member).filter((other) => other.inheritsEdition)
      : [];
    const shared = this.manifest(member.workspaceManifestFile).workspace?.get('package', 'edition');
    if (shared && heirs.length > 0 && heirs.every((heir) => this.moving.has(heir.manifestFile))) {
      this.edit(member.workspaceManifestFile, [setString(shared, edition)]);
      this.notes[`edition ${member.workspaceManifestFile}`] = `Set \`edition\` to ${edition} in [workspace.package].`;
      return;
    }
    const file = member.manifestFile;
    if (member.inheritsEdition) {
      // The shared edition must stay for the members that do not move.
      this.edit(file, removeKey(this.textOf(file), this.manifest(file).package!.get('edition')!));
    }
    const { text, package: table } = this.manifest(file);
    const value = table!.get('edition');
    this.edit(file, [
      value ? setString(value, edition) : addString(text, table!, 'edition', edition, ['version', 'name']),
    ]);
    if (member.inheritsEdition)
      this.notes[`edition ${file}`] = `Set \`edition\` of ${member.name} to ${edition}, apart from the workspace.`;
  }

  private setTargetEditions({ name, manifestFile }: Package): void {
    const behind = targetTablesOf(this.manifest(manifestFile).root)
      .flatMap((table) => table.get('edition') ?? [])
      .filter((value) => editionOf(value)! < this.to);
    if (behind.length === 0) return;
    this.edit(
      manifestFile,
      behind.map((value) => setString(value, String(this.to))),
    );
    this.notes[`targets ${manifestFile}`] = `Set the targets of ${name} that name their own edition to ${this.to}.`;
  }

  private raiseRustVersion(member: Package, rust: string): void {
    const file = member.inheritsRustVersion ? member.workspaceManifestFile : member.manifestFile;
    const manifest = this.manifest(file);
    const value = (member.inheritsRustVersion ? manifest.workspace?.get('package') : manifest.package)?.get(
      'rust-version',
    );
    if (!value?.string || !isOlderRust(value.string, rust)) return;
    this.edit(file, [setString(value, rust)]);
    const place = member.inheritsRustVersion ? 'in [workspace.package]' : `of ${member.name}`;
    this.notes[`rust ${file} ${value.string}`] = `Raised \`rust-version\` ${place} from ${value.string} to ${rust}.`;
  }

  private keepFeatures(file: string, members: Package[]): void {
    const root = this.manifest(file);
    if (this.to < 2021 || namesResolver(root)) return;
    const owner = members.find((member) => member.manifestFile === file);
    if (root.package && (!owner || this.editionAfter(owner) === owner.edition)) return;
    const report = owner && owner.edition >= 2021 ? { losses: [] } : compareResolvers(this.projects, members);
    if (report.losses.length > 0) {
      this.edit(file, [nameResolver(root, '1')]);
      this.notes.resolver = `Kept \`resolver = "1"\`: with resolver 2, ${describeLosses(report)}.`;
    } else if (owner) {
      this.notes.resolver = `The edition of ${owner.name} now implies resolver ${resolverOfEdition(this.to)}, which ${RESOLVER_EFFECTS[this.to < 2024 ? 2 : 3]}.`;
    } else {
      // Resolver 3 needs a Cargo that members on older editions may not ask for.
      const oldest = Math.min(...members.map((member) => this.editionAfter(member)));
      const resolver = resolverOfEdition(Math.max(2021, oldest) as Edition);
      this.edit(file, [nameResolver(root, resolver)]);
      this.notes.resolver = `Set \`resolver = "${resolver}"\` in [workspace]; no dependency was found to lose a feature.`;
    }
  }

  /** Editors and hooks run rustfmt without Cargo, and then only its own file tells it the edition. */
  private setRustfmtEditions(members: Package[]): void {
    const configsOf = new Map(members.map((member) => [member, rustfmtConfigsOf(this.files, member)]));
    const moving = members.filter((member) => this.moving.has(member.manifestFile));
    const own = moving.flatMap((member) => configsOf.get(member)!.filter((file) => isOwnFile(member, file)));
    for (const file of new Set(own)) {
      const text = this.textOf(file);
      const config = tryParseToml(text);
      const value = config?.get('edition');
      const governed = members.filter((member) => configsOf.get(member)!.includes(file));
      const edition = Math.min(...governed.map((member) => this.editionAfter(member)));
      if (!config || (value ? (editionOf(value) ?? edition) : OLDEST_EDITION) >= edition) continue;
      this.edit(file, [value ? setString(value, `${edition}`) : addString(text, config, 'edition', `${edition}`)]);
      this.notes[`edition ${file}`] = `Set \`edition\` in ${basename(file)}, which rustfmt needs when it runs alone.`;
    }
  }

  private editionAfter(member: Package): Edition {
    return this.moving.has(member.manifestFile) ? this.to : member.edition;
  }

  private textOf(file: string): string {
    return this.drafts.get(file) ?? this.files.tryRead(file) ?? '';
  }

  private manifest(file: string): Manifest {
    const text = this.textOf(file);
    const embedded = basename(file) === MANIFEST_NAME ? undefined : embeddedManifestIn(text);
    const manifest = embedded === undefined ? parseManifest(file, text) : parseEmbeddedManifest(file, embedded);
    if ('reason' in manifest) throw new FileError(file, manifest.reason);
    return manifest;
  }

  private edit(file: string, edits: TextEdit[]): void {
    this.drafts.set(file, applyEdits(this.textOf(file), edits));
  }
}

export interface PlannedBump {
  edits: Edit[];
  /** What the edits do besides setting a package's own edition: short sentences, each under what it is about. */
  notes: Record<string, string>;
}

/**
 * The changes to the manifests and the tools' files that move the packages to `to` together.
 * @param minRust What `rust-version` must reach if that is more than the edition needs. With the oldest edition for
 * `to`, that is the only change.
 * @throws FileError if one of the manifests is broken.
 */
export function planBump(
  files: FileStore,
  projects: Projects,
  packages: readonly Package[],
  to: Edition,
  minRust?: string,
): PlannedBump {
  const { edits, notes } = new Bump(files, projects, packages, to, minRust);
  return { edits, notes };
}
