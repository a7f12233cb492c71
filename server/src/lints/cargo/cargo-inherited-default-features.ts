import { isInherited } from '../../project/manifests/manifest';
import { dependencyEntriesOf } from '../../project/manifests/manifest-dependencies';
import { removeKey } from '../../project/manifests/toml-edits';
import { reaches, workspaceRootOf, type ManifestLint } from './manifest-lint';

export const cargoInheritedDefaultFeatures: ManifestLint = {
  name: 'cargo_inherited_default_features',
  edition: 2024,
  runsAfterEdition: true,
  summary: 'A member cannot turn off default features that the workspace leaves on.',
  explanation:
    'Beside `workspace = true`, `default-features = false` does nothing unless the entry in ' +
    '`[workspace.dependencies]` has it too. Older editions warn and build with the default features; edition 2024 ' +
    'refuses the manifest. The fix removes the key, so the same features are built. To really turn them off, set ' +
    'the key in the workspace and `default-features = true` in the members that need them.',
  example: {
    language: 'toml',
    before: '[dependencies]\nregex = { workspace = true, default-features = false }',
    after: '[dependencies]\nregex = { workspace = true }',
  },
  blindSpots: 'Whether the author wanted the default features off.',
  *checkManifest(cx) {
    if (!cx.owner || !reaches(cx.owner, cx.target, 2024)) return;
    const candidates = dependencyEntriesOf(cx.manifest.root).filter(
      ({ value }) => isInherited(value) && value.getEitherSpelling('default-features')?.boolean === false,
    );
    const shared = candidates.length > 0 ? workspaceRootOf(cx)?.workspace?.get('dependencies') : undefined;
    for (const { key, value } of candidates) {
      const entry = shared?.get(key);
      if (!entry || entry.getEitherSpelling('default-features')?.boolean === false) continue;
      const setting = value.getEitherSpelling('default-features')!;
      const edits = removeKey(cx.manifest.text, setting);
      yield {
        edition: 2024,
        span: { start: setting.keySpan.start, end: setting.span.end },
        message: `the workspace leaves the default features of \`${key}\` on, and edition 2024 refuses to ignore this`,
        impact: 'error',
        fixes: [{ title: 'Remove the key, which has no effect', applicability: 'automatic', edits }],
      };
    }
  },
};
