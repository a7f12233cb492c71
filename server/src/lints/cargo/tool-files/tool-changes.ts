import type { FileStore } from '../../../project/files/file-store';
import { isWithin, portableRelative } from '../../../project/files/paths';
import { toolFilesOf, type ToolFile } from '../../../project/files/tool-files';
import { isOlderRust } from '../../../project/manifests/versions';
import { memo } from '../../../project/memo';
import { workspaceFolderOf, type Package, type Projects } from '../../../project/model';
import { FIRST_RUST_OF, type Edition } from '../../../syntax/edition';
import { LineIndex } from '../../../syntax/line-index';
import { replace } from '../../../syntax/text';
import type { PlannedBump } from '../edition-bump';
import { withRelease } from '../rust-pins';
import { mentionsIn, type Mention } from './mentions';

/** A line that a person has to bring in line with the migration. */
export interface LineToUpdate {
  file: string;
  /** From 1. */
  line: number;
  /** What it says and what it should, as a clause of Markdown. */
  what: string;
}

interface Mentions extends ToolFile {
  readonly text: string;
  readonly mentions: readonly Mention[];
}

const minorOf = (release: string): string => release.split('.', 2).join('.');

/** The Rust version and the edition in the files of other tools: CI workflows, Dockerfiles, scripts, Nix and READMEs. */
export class ToolChanges {
  private readonly listings = new Map<string, ToolFile[]>();

  constructor(
    private readonly files: FileStore,
    private readonly projects: Projects,
  ) {}

  /**
   * Raises the releases that are sure to mean the compiler of the packages: an older Cargo cannot load a workspace that
   * has one of them. Ask before their manifests are raised.
   */
  raiseRust(packages: readonly Package[], rust: string): PlannedBump {
    const needsIt = (member: Package): boolean =>
      isAmong(packages, member) || !isOlderRust(member.rustVersion ?? FIRST_RUST_OF[member.edition], rust);
    return this.plan(packages, `Raised Rust to ${rust}`, ({ mentions }, members) => {
      const promised = members
        .flatMap(({ rustVersion, pinnedToolchain }) => [rustVersion ?? [], pinnedToolchain?.version ?? []])
        .flat();
      const isPromised = ({ value }: Mention): boolean => promised.some((each) => minorOf(each) === minorOf(value));
      const old = mentions.filter(({ of, value }) => of === 'rust' && isOlderRust(value, rust));
      // A matrix of several old releases would run the new one twice.
      const releases = new Set(
        mentions.filter(({ role, of }) => of === 'rust' && role === 'setting').map(({ value }) => minorOf(value)),
      );
      const isOnlyOne = [...releases].filter((release) => isOlderRust(release, rust)).length === 1;
      // One that could not build the packages before is there for something else.
      const couldBuild = ({ value }: Mention): boolean =>
        promised.length === 0 || promised.some((each) => !isOlderRust(value, minorOf(each)));
      const settings = old.filter(
        (each) => each.role === 'setting' && (isPromised(each) || (isOnlyOne && couldBuild(each))),
      );
      const isCertain = (each: Mention): boolean =>
        settings.includes(each) ||
        (each.role === 'echo' && settings.some(({ value }) => value === each.value)) ||
        (each.role === 'promise' && isPromised(each) && members.every(needsIt));
      return old.filter(isCertain).map((each) => [each, withRelease(each.value, rust)]);
    });
  }

  /** Sets the edition that rustfmt is given, once all members are on it. */
  setEdition(packages: readonly Package[], edition: Edition): PlannedBump {
    const arrives = (member: Package): boolean => isAmong(packages, member) || member.edition >= edition;
    return this.plan(packages, `Gave rustfmt edition ${edition}`, ({ mentions }, members) =>
      (members.every(arrives) ? mentions : [])
        .filter(({ of, role, value }) => of === 'edition' && role === 'setting' && Number(value) < edition)
        .map((each) => [each, String(edition)]),
    );
  }

  /** What still names an older Rust or edition than the packages, which have moved, now have. */
  leftBehind(moved: readonly Package[]): LineToUpdate[] {
    const lines = workspacesOf(moved).flatMap((first) => {
      const own = moved.filter((member) => member.workspaceManifestFile === first.workspaceManifestFile);
      const edition = Math.max(...own.map((member) => member.edition)) as Edition;
      const rust = FIRST_RUST_OF[edition];
      return this.mentionsFor(first).flatMap(({ file, text, mentions }) =>
        mentions
          .filter(({ of, value }) => (of === 'rust' ? isOlderRust(value, rust) : Number(value) < edition))
          .map(({ of, value, start }) => ({
            file,
            line: new LineIndex(text).lineOf(start),
            what:
              of === 'rust'
                ? `names Rust ${value}, and edition ${edition} needs ${rust}`
                : `names edition ${value}, not ${edition}`,
          })),
      );
    });
    return [...new Map(lines.map((each) => [JSON.stringify(each), each])).values()];
  }

  /** A file above the workspace may serve other projects too, so it is never changed. */
  private plan(
    packages: readonly Package[],
    summary: string,
    changesIn: (found: Mentions, members: readonly Package[]) => [Mention, string][],
  ): PlannedBump {
    const plan: PlannedBump = { edits: [], notes: {} };
    for (const first of workspacesOf(packages)) {
      const [members, root] = [this.projects.membersOf(first), workspaceFolderOf(first)];
      for (const found of this.mentionsFor(first).filter(({ file }) => isWithin(root, file))) {
        const { file, text } = found;
        const changes = changesIn(found, members);
        if (changes.length === 0) continue;
        plan.edits.push(...changes.map(([mention, value]) => ({ ...replace(mention, value), file })));
        const advice =
          text.includes('rust-bin.') && file.endsWith('.nix') ? '; the pinned rust-overlay must know that release' : '';
        plan.notes[`${changes[0][0].of} ${file}`] = `${summary} in ${portableRelative(root, file)}${advice}.`;
      }
    }
    return plan;
  }

  private mentionsFor(member: Package): Mentions[] {
    const root = workspaceFolderOf(member);
    const folders = (): string[] => this.projects.membersOf(member).map(({ directory }) => directory);
    return memo(this.listings, root, () => toolFilesOf(this.projects, root, folders())).map(({ file, kind }) => {
      const text = this.files.tryRead(file) ?? '';
      return { file, kind, text, mentions: mentionsIn(text, kind) };
    });
  }
}

const isAmong = (packages: readonly Package[], member: Package): boolean =>
  packages.some(({ manifestFile }) => manifestFile === member.manifestFile);

/** One of the packages for each workspace. The files around a script are not its own. */
const workspacesOf = (packages: readonly Package[]): Package[] => [
  ...new Map(
    packages.filter(({ origin }) => origin !== 'script').map((member) => [member.workspaceManifestFile, member]),
  ).values(),
];
