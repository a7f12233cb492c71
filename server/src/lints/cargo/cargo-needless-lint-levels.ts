import type { TomlValue } from '../../project/manifests/toml';
import { removeKey } from '../../project/manifests/toml-edits';
import type { Package } from '../../project/model';
import { isSpentLevel } from '../idioms/spent-lints';
import type { ManifestFinding, ManifestLint } from './manifest-lint';

const hasMoved = ({ edition, targets }: Package): boolean =>
  edition >= 2024 && targets.every((target) => target.edition >= 2024);

function* checkTable(text: string, table: TomlValue | undefined, keepsHeader: boolean): Generator<ManifestFinding> {
  const entries = [...(table?.entries ?? [])];
  for (const [name, value] of entries) {
    if (!isSpentLevel(value.string ?? value.get('level')?.string, name)) continue;
    const isLast = entries.length === 1 && !keepsHeader;
    const edits = removeKey(text, isLast ? table! : value);
    yield {
      edition: 2024,
      span: value.keySpan,
      message: `\`${name}\` cannot fire on edition 2024`,
      impact: 'style',
      fixes: [{ title: `Remove \`${name}\``, applicability: 'automatic', edits }],
    };
  }
}

export const cargoNeedlessLintLevels: ManifestLint = {
  name: 'cargo_needless_lint_levels',
  edition: 2024,
  phase: 'after',
  summary: '`[lints.rust]` allows or warns of a migration lint that can no longer fire.',
  explanation:
    'This is `needless_lint_levels` for manifests. An entry of `[workspace.lints.rust]` is reported once every ' +
    'member that inherits it is on edition 2024.',
  example: {
    language: 'toml',
    before: '[lints.rust]\nif_let_rescope = "allow"\nunsafe_code = "deny"',
    after: '[lints.rust]\nunsafe_code = "deny"',
  },
  blindSpots: 'Levels that are set by `RUSTFLAGS` or in the configuration of Cargo.',
  *checkManifest({ manifest, owner, projects }) {
    const { text, root, workspace } = manifest;
    if (owner && hasMoved(owner)) yield* checkTable(text, root.get('lints', 'rust'), false);
    const shared = workspace?.get('lints', 'rust');
    const heirs = shared ? projects.packagesUnder(manifest.file).filter(({ inheritsLints }) => inheritsLints) : [];
    // Cargo refuses a member that inherits a table that is not there.
    if (heirs.length > 0 && heirs.every(hasMoved)) yield* checkTable(text, shared, true);
  },
};
