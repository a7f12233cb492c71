import { join } from 'node:path';
import { realPathOf } from '../../project/files/paths';
import { tryParseToml, type TomlValue } from '../../project/manifests/toml';
import { setString } from '../../project/manifests/toml-edits';
import { isOlderRust } from '../../project/manifests/versions';
import type { Package } from '../../project/model';
import { EDITIONS, FIRST_RUST_OF, type Edition } from '../../syntax/edition';
import { applyEdits } from '../../syntax/text';
import { commitsOf, textAt } from '../copy/git';
import { textIn, versionOf, type Version } from '../version';

const CLIPPY_FILES = ['clippy.toml', '.clippy.toml'];

/** The values of a key in `[package]` and `[workspace.package]`, or at the top of Clippy's configuration. */
function valuesOf(text: string | undefined, key: string): (TomlValue | undefined)[] {
  const root = tryParseToml(text);
  return [root?.get('package', key), root?.get('workspace', 'package', key), root?.get(key)];
}

/** The version with other strings under some keys of the packages' manifests and Clippy's configuration. */
export function withSettings(
  version: Version,
  packages: readonly Package[],
  replace: (key: string, value: string, file: string, at: number) => string | undefined,
): Version {
  const texts = new Map(version.texts);
  const folders = packages.flatMap(({ directory, workspaceManifestFile: root }) => [directory, join(root, '..')]);
  const files = folders.flatMap((folder) => ['Cargo.toml', ...CLIPPY_FILES].map((name) => join(folder, name)));
  for (const file of new Set(files)) {
    const text = textIn(version, file);
    const edits = ['edition', 'rust-version', 'msrv'].flatMap((key) =>
      valuesOf(text, key).flatMap((value, at) => {
        const other = value?.string && replace(key, value.string, file, at);
        return other && other !== value!.string ? [setString(value!, other)] : [];
      }),
    );
    if (edits.length > 0) texts.set(realPathOf(file), applyEdits(text!, edits));
  }
  return versionOf({ ...version, texts });
}

/** The last commit before the package's move began. */
function commitBefore({ manifestFile, workspaceManifestFile, inheritsEdition, edition }: Package): string | undefined {
  const file = inheritsEdition ? workspaceManifestFile : manifestFile;
  const stringAt = (commit: string, key: string): string | undefined =>
    valuesOf(textAt(commit, file), key).find((value) => value?.string)?.string;
  const commits = commitsOf(file);
  const last = commits.findIndex((commit) => Number(stringAt(commit, 'edition') ?? 0) < edition);
  if (last < 0) return undefined;
  // The Rust version may have been raised for the move, in a commit of its own.
  const [rust, older] = [commits[last], commits[last + 1]].map((commit) => commit && stringAt(commit, 'rust-version'));
  const wasRaised =
    rust && older && isOlderRust(older, FIRST_RUST_OF[edition]) && !isOlderRust(rust, FIRST_RUST_OF[edition]);
  return commits[wasRaised ? last + 1 : last];
}

/** The same code on the edition before, with the Rust version that git shows for that time. */
export function beforeTheMove(version: Version, packages: readonly Package[]): Version {
  const commit = commitBefore(packages[0]);
  const earlier = (edition: string): string =>
    String(EDITIONS[EDITIONS.indexOf(Number(edition) as Edition) - 1] ?? edition);
  return withSettings(version, packages, (key, value, file, at) =>
    key === 'edition' ? earlier(value) : commit && valuesOf(textAt(commit, file), key)[at]?.string,
  );
}
