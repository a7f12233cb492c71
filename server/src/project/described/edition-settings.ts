import { dirname, join, resolve, sep } from 'node:path';
import type { FileStore } from '../files/file-store';
import { isWithin, upFrom } from '../files/paths';
import { workspaceFolderOf, type Package } from '../model';
import { editionLinesIn, isMakefile, type BuildRule, type EditionLine } from './edition-lines';
import { BUILD_FILE_NAMES } from './project-folder';

/** A place in a build file that sets an edition, and the crates that get theirs from it. */
export interface EditionSetting {
  readonly file: string;
  /** Among the file's `editionLinesIn`, which stays the same while editions change. */
  readonly index: number;
  /** Empty for the rule of a crate that the description lacks. */
  readonly governed: readonly Package[];
}

const rootOf = ({ targets }: Package): string => targets[0].rootFile;
const isNamed = (crate: Package, name: string): boolean => name.replaceAll('-', '_') === crate.targets[0].crateName;

/** The build files in the folders of the crates and above them, and Buck's file of toolchains. */
function buildFilesOf(files: FileStore, folder: string, crates: readonly Package[]): string[] {
  const folders = new Set(
    crates.flatMap(({ directory }) => [...upFrom(directory)].filter((up) => isWithin(folder, up))),
  );
  const usual = [...folders].flatMap((each) => BUILD_FILE_NAMES.map((name) => join(each, name)));
  const all = [...crates.flatMap(({ buildFile }) => buildFile ?? []), ...usual, toolchainsIn(folder)];
  const existing = all.filter((file) => isWithin(folder, file) && files.exists(file));
  // `Makefile` and `makefile` may be one file.
  return [...new Map(existing.reverse().map((file) => [files.realPathOf(file), file])).values()].reverse();
}

const toolchainsIn = (folder: string): string => join(folder, 'toolchains', 'BUCK');

function cratesOfRule({ names, sources }: BuildRule, file: string, crates: readonly Package[]): Package[] {
  const below = crates.filter((crate) => isWithin(dirname(file), rootOf(crate)) || crate.buildFile === file);
  const named = below.filter((crate) => names.some((name) => isNamed(crate, name)));
  const paths = sources.map((source) => resolve(dirname(file), source));
  const rooted = crates.filter((crate) => paths.includes(rootOf(crate)));
  // A list of sources may hold the roots of other crates.
  const both = rooted.filter((crate) => named.includes(crate));
  return both.length > 0 ? both : rooted.length > 0 ? rooted : named;
}

/**
 * The settings of one described project. A crate gets its edition from its own rule. Failing that, it counts as
 * governed by every default above it that names its edition, and by every such line of a Makefile.
 */
export function editionSettingsOf(files: FileStore, all: readonly Package[]): EditionSetting[] {
  const folder = workspaceFolderOf(all[0]);
  // A subproject of Meson has defaults of its own.
  const crates = all.filter(
    (crate) =>
      isWithin(folder, rootOf(crate)) && !(crate.isForeign && rootOf(crate).includes(`${sep}subprojects${sep}`)),
  );
  const lines = buildFilesOf(files, folder, crates).flatMap((file) =>
    editionLinesIn(file, files.tryRead(file) ?? '').map((line, index) => ({
      ...{ file, index, line },
      own: line.rule ? cratesOfRule(line.rule, file, crates) : [],
    })),
  );
  const withOwnRule = new Set(lines.flatMap(({ own }) => own));
  const defaulted = crates.filter((crate) => !withOwnRule.has(crate));
  const governedBy = (file: string, { rule, edition }: EditionLine, own: Package[]): Package[] => {
    const isBelow = (crate: Package): boolean => isWithin(dirname(file), rootOf(crate));
    if (rule)
      return own.length > 0 ? own : crates.filter((crate) => isBelow(crate) && isNamed(crate, rule.tested ?? ''));
    const reached = isMakefile(file) || file === toolchainsIn(folder) ? defaulted : defaulted.filter(isBelow);
    const same = reached.filter((crate) => crate.edition === edition);
    // With none on that edition, the description was written before the line changed.
    return same.length > 0 ? same : reached.filter((crate) => crate.edition < edition && !crate.isForeign);
  };
  return lines.map(({ file, index, line, own }) => ({ file, index, governed: governedBy(file, line, own) }));
}
