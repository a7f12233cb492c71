import { basename } from 'node:path';
import { isGeneratedFile, saysItIsGenerated } from '../embedded/generated/generated-files';
import type { PlannedBump } from '../lints/cargo/edition-bump';
import type { LineToUpdate } from '../lints/cargo/tool-files/tool-changes';
import { editionLinesIn, type EditionLine } from '../project/described/edition-lines';
import { editionSettingsOf, type EditionSetting } from '../project/described/edition-settings';
import { portableRelative } from '../project/files/paths';
import { memo } from '../project/memo';
import { workspaceFolderOf, type Package } from '../project/model';
import type { Edition } from '../syntax/edition';
import { LineIndex } from '../syntax/line-index';
import { replace } from '../syntax/text';
import type { Engine } from './engine';

const MOST_NAMED = 3;

function namesOf(crates: readonly Package[]): string {
  const names = crates
    .slice(0, MOST_NAMED)
    .map(({ name }) => name)
    .join(', ');
  return crates.length > MOST_NAMED ? `${names} and ${crates.length - MOST_NAMED} more` : names;
}

const isDescribed = ({ origin }: Package): boolean => origin === 'rust-project';
const keysOf = (crates: readonly Package[]): Set<string> => new Set(crates.map(({ manifestFile }) => manifestFile));

/**
 * Sets the edition of the crates of a rust-project.json in their build files. The description is generated, so it is
 * never edited, and goes on naming the old edition until the build writes it again.
 */
export class BuildEditions {
  /** By description, as the build files were at first. */
  private readonly known = new Map<string, EditionSetting[]>();

  constructor(private readonly engine: Engine) {}

  /** By `manifestFile`, why some of the crates that are ready cannot move to the edition. */
  obstacles(ready: readonly Package[], edition: Edition): Map<string, string> {
    const obstacles = new Map<string, string>();
    const moving = keysOf(ready);
    const hold = (crates: readonly Package[], reason: string): boolean => {
      const held = crates.filter(({ manifestFile }) => moving.delete(manifestFile));
      for (const { manifestFile } of held) obstacles.set(manifestFile, reason);
      return held.length > 0;
    };
    const settings = this.settingsFor(ready);
    const governed = keysOf(settings.flatMap((setting) => setting.governed));
    const unset = ready.filter((crate) => isDescribed(crate) && !governed.has(crate.manifestFile));
    hold(unset, `no build file was found to set its edition; its code is fixed, so set ${edition} yourself`);
    const behind = settings.filter((setting) => this.lineOf(setting).edition < edition);
    for (const { file, governed: crates } of behind)
      if (this.isGenerated(file))
        hold(crates, `its ${basename(file)} is generated; its code is fixed, so have that set ${edition}`);
    for (let hasChanged = true; hasChanged;) {
      hasChanged = behind.some(({ governed: crates }) => {
        const staying = crates.filter(({ manifestFile }) => !moving.has(manifestFile));
        return staying.length > 0 && hold(crates, `it shares its edition with ${namesOf(staying)}`);
      });
    }
    return obstacles;
  }

  /** Changes each line that governs none but these crates. */
  plan(crates: readonly Package[], edition: Edition): PlannedBump {
    const plan: PlannedBump = { edits: [], notes: {} };
    const moving = keysOf(crates);
    for (const setting of this.settingsFor(crates)) {
      const { file, governed } = setting;
      const line = this.lineOf(setting);
      if (
        line.edition >= edition ||
        governed.length === 0 ||
        !governed.every(({ manifestFile }) => moving.has(manifestFile))
      )
        continue;
      plan.edits.push({ ...replace(line, String(edition)), file });
      const path = portableRelative(workspaceFolderOf(governed[0]), file);
      plan.notes[`edition ${file}`] = `Set the edition to ${edition} in ${path}.`;
      if (basename(file) === 'meson.build' && !line.rule)
        plan.notes.meson = `A build folder that exists keeps the old edition until \`meson configure -Drust_std=${edition}\`.`;
    }
    for (const { workspaceManifestFile: file } of crates.filter(isDescribed))
      plan.notes[`description ${file}`] =
        `Have the build write ${basename(file)} again: it still names the old edition.`;
    return plan;
  }

  /** The lines that keep some of the crates from their target, and the rules of crates that the description lacks. */
  leftBehind(crates: readonly Package[], target: Edition): LineToUpdate[] {
    const wanted = keysOf(crates);
    return this.settingsFor(crates).flatMap((setting) => {
      const { file, governed } = setting;
      const { edition, start } = this.lineOf(setting);
      const isWanted = governed.length === 0 || governed.some(({ manifestFile }) => wanted.has(manifestFile));
      if (edition >= target || !isWanted) return [];
      const line = new LineIndex(this.engine.files.read(file)).lineOf(start);
      return [{ file, line, what: `sets edition ${edition} for ${namesOf(governed) || 'code that was not checked'}` }];
    });
  }

  private settingsFor(crates: readonly Package[]): EditionSetting[] {
    const { files, projects } = this.engine;
    const oneOfEach = new Map(crates.filter(isDescribed).map((crate) => [crate.workspaceManifestFile, crate]));
    return [...oneOfEach].flatMap(([file, crate]) =>
      memo(this.known, file, () => editionSettingsOf(files, projects.cratesBeside(crate))),
    );
  }

  private lineOf({ file, index }: EditionSetting): EditionLine {
    return editionLinesIn(file, this.engine.files.read(file))[index];
  }

  private isGenerated(file: string): boolean {
    // Those two look for a comment of Rust.
    const text = this.engine.files.read(file).replace(/^#/gm, '//');
    return isGeneratedFile(file, text) || saysItIsGenerated(text);
  }
}
