import { isInherited } from '../../project/manifests/manifest';
import { dependencyEntriesOf } from '../../project/manifests/manifest-dependencies';
import { removeKey } from '../../project/manifests/toml-edits';
import { isOlderRust } from '../../project/manifests/versions';
import type { Package } from '../../project/model';
import { reaches, workspaceRootOf, type ManifestFinding, type ManifestLint } from './manifest-lint';

/** From here on, a member on edition 2024 may turn the default features off (RFC 3945). */
const FIRST_RUST_WITH_OVERRIDE = '1.99';

/** On 2024 the key may be meant, so it is only at fault where the package names a Rust that refuses it. */
function conflictOf(owner: Package): { impact: ManifestFinding['impact']; cause: string } | undefined {
  const { pinnedToolchain: pin, rustVersion } = owner;
  if (pin && isOlderRust(pin.version, FIRST_RUST_WITH_OVERRIDE))
    return { impact: 'error', cause: `the toolchain is ${pin.channel}` };
  if (rustVersion && isOlderRust(rustVersion, FIRST_RUST_WITH_OVERRIDE))
    return { impact: 'warning', cause: `\`rust-version\` is ${rustVersion}` };
  return undefined;
}

export const cargoInheritedDefaultFeatures: ManifestLint = {
  name: 'cargo_inherited_default_features',
  edition: 2024,
  phase: 'before-and-after',
  guidePage: 'cargo-inherited-default-features',
  summary: 'Turning off default features that the workspace leaves on is no longer ignored.',
  explanation:
    'Beside `workspace = true`, `default-features = false` does nothing unless the entry in ' +
    '`[workspace.dependencies]` has it too: older editions warn and build with the default features. On edition 2024, ' +
    'Cargo before 1.99 refuses the manifest, and later ones do turn the features off. The fix removes the key, so the ' +
    'same features are built. In a package that is on 2024 already the key is left alone, and reported only if ' +
    '`rust-version` or the pinned toolchain is older than 1.99.',
  example: {
    language: 'toml',
    before: '[dependencies]\nregex = { workspace = true, default-features = false }',
    after: '[dependencies]\nregex = { workspace = true }',
  },
  blindSpots: 'Whether the author wanted the default features off, and which Cargo is installed.',
  *checkManifest(cx) {
    if (!cx.owner || !reaches(cx.owner, cx.target, 2024)) return;
    const conflict = cx.owner.edition >= 2024 && conflictOf(cx.owner);
    if (conflict === undefined) return;
    const candidates = dependencyEntriesOf(cx.manifest.root).filter(
      ({ value }) => isInherited(value) && value.getEitherSpelling('default-features')?.boolean === false,
    );
    const shared = candidates.length > 0 ? workspaceRootOf(cx)?.workspace?.get('dependencies') : undefined;
    for (const { key, value } of candidates) {
      const entry = shared?.get(key);
      if (!entry || entry.getEitherSpelling('default-features')?.boolean === false) continue;
      const setting = value.getEitherSpelling('default-features')!;
      const edits = removeKey(cx.manifest.text, setting);
      const span = { start: setting.keySpan.start, end: setting.span.end };
      const fact = `the workspace leaves the default features of \`${key}\` on`;
      if (conflict) {
        yield {
          edition: 2024,
          span,
          message: `${fact}; turning them off needs Rust ${FIRST_RUST_WITH_OVERRIDE}, but ${conflict.cause}`,
          impact: conflict.impact,
          fixes: [{ title: 'Remove the key, and build the default features', applicability: 'review', edits }],
        };
      } else {
        yield {
          edition: 2024,
          span,
          message: `${fact}, and edition 2024 refuses to ignore this`,
          impact: 'error',
          fixes: [{ title: 'Remove the key, which has no effect', applicability: 'automatic', edits }],
        };
      }
    }
  },
};
