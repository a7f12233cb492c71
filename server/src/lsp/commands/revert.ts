import { basename } from 'node:path';
import { MANIFEST_NAME, RUSTFMT_NAMES } from '../../project/files/paths';
import { tryParseToml } from '../../project/manifests/toml';
import { setString } from '../../project/manifests/toml-edits';
import { applyEdits } from '../../syntax/text';
import type { Session } from '../session/session';
import { counted, isSameText, type CommandArgument, type CommandResult } from '../wire/protocol';
import { refusal, type Delivery } from './delivery';
import { revertibleOf, type Applied, type History } from './history';
import { minimalEdits } from '../../engine/minimal-edits';

type Recorded = Applied['changes'][number];

const RUST_VERSION_KEYS = [
  ['package', 'rust-version'],
  ['workspace', 'package', 'rust-version'],
];

const isManifest = ({ file }: Recorded): boolean => basename(file) === MANIFEST_NAME;

/** What a migration changes in any other file is the version of Rust that it names. */
const isCodeOrStyle = ({ file }: Recorded): boolean =>
  /\.(rs|md|markdown)$/i.test(file) || RUSTFMT_NAMES.includes(basename(file));

/** The manifest as it was, but with the `rust-version` that the migration gave it. */
function withRaisedVersion({ before = '', after }: Recorded): string {
  const [old, raised] = [before, after].map(tryParseToml);
  const edits = RUST_VERSION_KEYS.flatMap((key) => {
    const [value, version] = [old?.get(...key), raised?.get(...key)?.string];
    return value?.string !== undefined && version && version !== value.string ? [setString(value, version)] : [];
  });
  return applyEdits(before, edits);
}

/** Takes applied commands back. It never overwrites a file that was edited since. */
export class Reverter {
  constructor(
    private readonly session: Session,
    private readonly delivery: Delivery,
    private readonly history: History,
  ) {}

  /** The migrations that nothing else, such as git, has undone. The latest comes first. */
  get inPlace(): Applied[] {
    const { all } = this.history;
    return all
      .filter((applied, index) => applied.isMigration && !this.isUndone(applied, all.slice(0, index)))
      .reverse();
  }

  async revert({ id, package: name, keepEdited }: CommandArgument): Promise<CommandResult> {
    const { inPlace } = this;
    const applied = id
      ? this.history.all.find((each) => each.id === id)
      : inPlace.find(({ packages }) => !name || packages.includes(name));
    if (!applied && id) return refusal('That was reverted already');
    if (!applied) return refusal(`No migration${name ? ` of ${name}` : ''} was applied that is still in place`);
    const files = new Set(applied.changes.map(({ file }) => file));
    const later = inPlace.find(
      ({ appliedAt, packages, changes }) =>
        appliedAt > applied.appliedAt &&
        (packages.some((one) => applied.packages.includes(one)) || changes.some(({ file }) => files.has(file))),
    );
    if (later) return this.notReverted(`The later ${later.title} builds on it; revert that first`);
    return this.restore(applied, keepEdited === true);
  }

  private isUndone({ changes }: Applied, earlier: readonly Applied[]): boolean {
    const texts = this.delivery.presentTexts(changes);
    const originals = [...earlier.flatMap((applied) => applied.changes), ...changes];
    return changes.every(({ file, before, after }, index) => {
      const now = texts[index];
      // Git leaves a file that the migration has created.
      if (before === undefined && changes.some((other) => other.before !== undefined)) return true;
      if (isSameText(now, after)) return isSameText(before, after);
      return originals.some((original) => original.file === file && isSameText(now, original.before));
    });
  }

  private notReverted(reason: string): CommandResult {
    return { applied: false, message: `Not reverted. ${reason}.`, isWarning: true };
  }

  private async restore(applied: Applied, keepEdited: boolean): Promise<CommandResult> {
    const { session, delivery } = this;
    const texts = delivery.presentTexts(applied.changes);
    const left = applied.changes
      .map((change, index) => ({ ...change, now: texts[index] }))
      .filter(({ now, before, after }) => !isSameText(now, before) && !isSameText(before, after));
    const edited = left.filter(({ now, after }) => !isSameText(now, after));
    const names = session.labelsOf(edited.map(({ file }) => file));
    // Fixed code builds on its old edition too, but unfixed code does not build on the new one.
    const keepsEdition = edited.some(isManifest);
    if (edited.length > 0 && (keepsEdition || !keepEdited)) {
      return {
        ...this.notReverted(`${names} ${edited.length === 1 ? 'was' : 'were'} edited after the ${applied.title}`),
        edited: keepsEdition ? undefined : edited.map(({ file }) => session.documents.uriOf(file)),
        revertible: revertibleOf(applied),
      };
    }

    let keepsVersion = false;
    const changes = left
      .filter((change) => !edited.includes(change))
      .flatMap((change) => {
        const { file, now, before } = change;
        // The fixes in a file that stays may need the newer Rust.
        const isWhole = edited.length === 0 || isCodeOrStyle(change);
        const after = isWhole ? before : isManifest(change) ? withRaisedVersion(change) : now;
        keepsVersion ||= after !== before;
        const edits = minimalEdits(now ?? '', after ?? '');
        return after === now ? [] : [{ file, before: now, after, edits, isDeleted: after === undefined }];
      });
    if (changes.length === 0) return this.notReverted(`No file of the ${applied.title} is left to revert`);
    const message = [
      `The ${applied.title} is reverted in ${counted(changes.length, 'file')}.`,
      edited.length > 0 && `${names} stayed as edited.`,
      keepsVersion && 'The Rust version stays raised, because the fixes there may need it.',
    ]
      .filter(Boolean)
      .join(' ');
    const result = await delivery.deliver('Revert', changes, session.features.writesFiles, { message });
    if (!result.applied) return result;
    this.history.remove(applied);
    return {
      ...result,
      revertible: revertibleOf(applied),
      kept: edited.map(({ file }) => session.documents.uriOf(file)),
    };
  }
}
