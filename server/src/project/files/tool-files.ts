import { basename, join } from 'node:path';
import type { Projects } from '../model';
import { kindOfPath } from './disk-view';
import { entriesOf } from './package-files';
import { portableRelative, upFrom } from './paths';

/** What a file outside Cargo's is, which says how it may name a release of Rust or an edition. */
export type ToolFileKind = 'configuration' | 'script' | 'prose';

export interface ToolFile {
  readonly file: string;
  readonly kind: ToolFileKind;
}

const MAX_DEPTH = 4;
const HIDDEN_FOLDERS =
  /^\.(github|gitlab|gitea|forgejo|circleci|buildkite|builds|woodpecker|ci|devcontainer|vscode|helix|zed|config|husky|(git-?)?hooks|cargo-husky|docker)$/;
/** What is in these is a test's input, or another project's. */
const FOREIGN_FOLDERS =
  /^(node_modules|target|vendor|third[-_]party|(test[-_]?)?(fixtures|data)|snapshots|templates?)$/;
const CONFIGURATION = /\.(ya?ml|nix|toml|jsonc?|env|hcl)$|^\.(tool-versions|env)$/;
const NOT_CONFIGURATION =
  /^(Cargo\.toml|\.?(rustfmt|clippy)\.toml|rust-toolchain\.toml|rust-project\.json|.*[-.]lock\..*)$/;
const SCRIPT =
  /\.(sh|bash|ps1|bat|py|mk|just|dockerfile)$|^((docker|container|earth)file\b.*|(gnu)?makefile|\.?justfile|jenkinsfile|pre-(commit|push))$/i;
const SCRIPT_FOLDERS = /(^|\/)\.?(ci|scripts?|(git-?)?hooks|husky)\/[^/.]+$/;
const PROSE = /^(readme|contributing|install)\b/i;

function kindOf(path: string): ToolFileKind | undefined {
  const name = basename(path);
  if (SCRIPT.test(name) || (SCRIPT_FOLDERS.test(path) && !PROSE.test(name))) return 'script';
  if (CONFIGURATION.test(name)) return NOT_CONFIGURATION.test(name) ? undefined : 'configuration';
  return PROSE.test(name) && !name.endsWith('.rs') ? 'prose' : undefined;
}

/** The CI workflows, Dockerfiles, scripts, hooks and READMEs of a workspace, and those at the top of its repository. */
export function toolFilesOf(projects: Projects, workspace: string, members: readonly string[]): ToolFile[] {
  const found: ToolFile[] = [];
  const walk = (top: string, folder: string, depth: number, isHidden: boolean): void => {
    for (const entry of entriesOf(folder)) {
      const { name } = entry;
      const path = join(folder, name);
      const kind = entry.isFile() && kindOf(portableRelative(top, path));
      if (kind && (isHidden || !projects.isExcluded(path))) found.push({ file: path, kind });
      if (!entry.isDirectory() || depth === MAX_DEPTH || FOREIGN_FOLDERS.test(name)) continue;
      const isOtherProject =
        ['Cargo.toml', '.git'].some((mark) => kindOfPath(join(path, mark))) && !members.includes(path);
      if (HIDDEN_FOLDERS.test(name)) walk(top, path, depth + 1, true);
      else if (name.startsWith('.') || isOtherProject) continue;
      else if (isHidden || (top === workspace && !projects.isExcluded(join(path, 'README'))))
        walk(top, path, depth + 1, isHidden);
    }
  };
  const repository = [...upFrom(workspace)].find((folder) => kindOfPath(join(folder, '.git')));
  for (const top of new Set([workspace, repository ?? workspace])) walk(top, top, 0, false);
  return found;
}
