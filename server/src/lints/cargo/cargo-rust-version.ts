import { isInherited, type Manifest } from '../../project/manifests/manifest';
import type { Package } from '../../project/model';
import type { TomlValue } from '../../project/manifests/toml';
import { setString } from '../../project/manifests/toml-edits';
import { isOlderRust } from '../../project/manifests/versions';
import { FIRST_RUST_OF, type Edition } from '../../syntax/edition';
import {
  editsIn,
  workspaceRootOf,
  type ManifestContext,
  type ManifestFinding,
  type ManifestLint,
} from './manifest-lint';

/** Judges the `rust-version` that is written in `home`, for the packages that use it. */
function judge(value: TomlValue, home: Manifest, users: Package[], cx: ManifestContext): ManifestFinding | undefined {
  const version = value.string;
  if (version === undefined || users.length === 0) return undefined;
  const isTooOldFor = (edition: Edition): boolean => edition > 2015 && isOlderRust(version, FIRST_RUST_OF[edition]);
  const current = Math.max(...users.map((user) => user.edition)) as Edition;
  const edition = [current, cx.target].find(isTooOldFor);
  if (!edition) return undefined;
  const needed = FIRST_RUST_OF[edition];
  const edits = editsIn(home, cx, [setString(value, needed)]);
  return {
    edition,
    span: value.span,
    message: `edition ${edition} needs Rust ${needed}, but \`rust-version\` is ${version}`,
    // Before the bump it is one more line to change with `edition`, which a migration does.
    impact: edition === current ? 'error' : 'warning',
    fixes: [{ title: `Raise \`rust-version\` to ${needed}`, applicability: 'review', edits }],
  };
}

function checkPackage(cx: ManifestContext): ManifestFinding | undefined {
  const own = cx.manifest.package?.get('rust-version');
  if (!own || !cx.owner) return undefined;
  if (!isInherited(own)) return judge(own, cx.manifest, [cx.owner], cx);
  const root = workspaceRootOf(cx);
  const shared = root?.workspace?.get('package', 'rust-version');
  const finding = root && shared && root !== cx.manifest ? judge(shared, root, [cx.owner], cx) : undefined;
  // One warning in the root is enough, but a member that Cargo refuses must not look ready.
  return finding?.impact === 'error' ? { ...finding, span: own.keySpan } : undefined;
}

function checkWorkspace(cx: ManifestContext): ManifestFinding | undefined {
  const shared = cx.manifest.workspace?.get('package', 'rust-version');
  if (!shared) return undefined;
  const heirs = cx.projects.packagesUnder(cx.manifest.file).filter((member) => member.inheritsRustVersion);
  return judge(shared, cx.manifest, heirs, cx);
}

export const cargoRustVersion: ManifestLint = {
  name: 'cargo_rust_version',
  edition: 'any',
  phase: 'bump',
  summary: '`rust-version` is older than the first Rust that knows the edition.',
  explanation:
    'Cargo refuses a manifest whose `rust-version` is below 1.31 for edition 2018, 1.56 for 2021 or 1.85 for 2024. ' +
    'That is an error for the edition that the package is on, and a warning for the one that it is headed for. ' +
    'Raising it drops users of older compilers, so `fix` leaves it to you; `migrate` raises it with the edition.',
  example: { language: 'toml', before: 'rust-version = "1.70"', after: 'rust-version = "1.85"' },
  blindSpots: 'The versions in CI, `rust-toolchain.toml` and `clippy.toml`, which are left to `migrate`.',
  checkManifest: (cx) => [checkPackage(cx) ?? [], checkWorkspace(cx) ?? []].flat(),
};
