import { basename, join } from 'node:path';
import type { FileStore } from '../../project/files/file-store';
import { editionOf } from '../../project/manifests/manifest';
import { tryParseToml } from '../../project/manifests/toml';
import { removeKey, setString } from '../../project/manifests/toml-edits';
import { workspaceFolderOf, type Package, type Projects } from '../../project/model';
import { insert, lineEndAt, type TextEdit } from '../../syntax/text';
import type { PlannedBump } from './edition-bump';
import { isOwnFile } from './manifest-lint';
import { nameStyle, namesStyle, OLD_STYLE, rustfmtConfigsOf } from './rustfmt-config';

const KEPT = `\`style_edition = "${OLD_STYLE}"\``;

/** The project's own configurations that format the packages, each with all the members that it formats. */
function configsOf(files: FileStore, projects: Projects, packages: readonly Package[]): Map<string, Package[]> {
  const governed = new Map<string, Package[]>();
  for (const member of packages) {
    for (const file of rustfmtConfigsOf(files, member)) {
      if (governed.has(file) || !isOwnFile(member, file)) continue;
      governed.set(
        file,
        projects.membersOf(member).filter((other) => rustfmtConfigsOf(files, other).includes(file)),
      );
    }
  }
  return governed;
}

function add(plan: PlannedBump, file: string, edits: readonly TextEdit[], note: string): void {
  plan.edits.push(...edits.map((edit) => ({ ...edit, file })));
  plan.notes[`style ${file}`] = note;
}

/**
 * Keeps the formatting of packages that have just moved to 2024, with `style_edition`. Where they have no rustfmt.toml it
 * creates one: for the workspace, or for each package if other members have the new style already.
 */
export function planOldStyle(files: FileStore, projects: Projects, moved: readonly Package[]): PlannedBump {
  const plan: PlannedBump = { edits: [], notes: {} };
  const hasMoved = (member: Package): boolean => moved.some(({ manifestFile }) => manifestFile === member.manifestFile);
  const hasOldStyle = (member: Package): boolean => member.edition < 2024 || hasMoved(member);
  for (const [file, governed] of configsOf(files, projects, moved)) {
    const text = files.tryRead(file) ?? '';
    const config = tryParseToml(text);
    if (!config || namesStyle(config) || config.get('disable_all_formatting')?.boolean) continue;
    const name = basename(file);
    if (governed.every(hasOldStyle))
      add(plan, file, [nameStyle(text, config, OLD_STYLE)], `Kept the formatting with ${KEPT} in ${name}.`);
    else add(plan, file, [], `rustfmt now uses the 2024 style, as it did for other packages under ${name}.`);
  }
  const isBare = (member: Package): boolean =>
    member.origin !== 'script' && member.targets.length > 0 && rustfmtConfigsOf(files, member).length === 0;
  for (const member of moved.filter(isBare)) {
    const bare = projects.membersOf(member).filter(isBare);
    const isShared = bare.every(hasOldStyle);
    const file = join(isShared ? workspaceFolderOf(member) : member.directory, 'rustfmt.toml');
    if (`style ${file}` in plan.notes || files.exists(file)) continue;
    const edition = Math.min(...(isShared ? bare : [member]).map((each) => (hasMoved(each) ? 2024 : each.edition)));
    const lineEnd = lineEndAt(files.tryRead(member.manifestFile) ?? '', 0);
    const text = `edition = "${edition}"${lineEnd}style_edition = "${OLD_STYLE}"${lineEnd}`;
    add(plan, file, [insert(0, text)], `Kept the formatting with ${KEPT} in a new rustfmt.toml.`);
  }
  return plan;
}

/** The inverse of `planOldStyle`, for each rustfmt.toml whose packages are all on 2024. It formats nothing. */
export function planNewStyle(files: FileStore, projects: Projects, packages: readonly Package[]): PlannedBump {
  const plan: PlannedBump = { edits: [], notes: {} };
  for (const [file, governed] of configsOf(files, projects, packages)) {
    const text = files.tryRead(file) ?? '';
    const config = tryParseToml(text);
    const style = config?.get('style_edition');
    if (!style || (editionOf(style) ?? 2024) >= 2024 || governed.some(({ edition }) => edition < 2024)) continue;
    // Run by itself, rustfmt takes the style from `edition` in this file.
    const edits = editionOf(config!.get('edition')) === 2024 ? removeKey(text, style) : [setString(style, '2024')];
    add(plan, file, edits, `${basename(file)} no longer keeps the ${style.string} style.`);
  }
  return plan;
}
