import { TARGET_ARRAYS, type Manifest } from '../../project/manifests/manifest';
import type { Package } from '../../project/model';
import { portableRelative } from '../../project/files/paths';
import { CONVENTIONS } from '../../project/manifests/targets';
import { addKey, addString } from '../../project/manifests/toml-edits';
import { arrivesAt, type ManifestFinding, type ManifestLint } from './manifest-lint';

const MOST_NAMED = 5;

function* legacyPaths({ root, text, directory }: Manifest, owner: Package): Generator<ManifestFinding> {
  for (const { kind, rootFile, legacyPathAt } of owner.targets) {
    if (legacyPathAt === undefined) continue;
    const table = root.get(kind)?.items?.[legacyPathAt] ?? root.get(kind)!;
    const path = portableRelative(directory, rootFile);
    const edits = [addString(text, table, 'path', path, ['name'])];
    yield {
      edition: 2018,
      span: table.span,
      message: `edition 2018 no longer looks for this target in \`${path}\``,
      impact: 'error',
      fixes: [{ title: `Add \`path = "${path}"\``, applicability: 'automatic', edits }],
    };
  }
}

function* newTargets({ root, text, directory, package: table }: Manifest, owner: Package): Generator<ManifestFinding> {
  for (const kind of TARGET_ARRAYS) {
    const found = owner.undiscoveredTargets?.filter((target) => target.kind === kind) ?? [];
    if (found.length === 0) continue;
    const paths = found.map(({ rootFile }) => `\`${portableRelative(directory, rootFile)}\``).sort();
    const rest = paths.length > MOST_NAMED ? ` and ${paths.length - MOST_NAMED} more` : '';
    const { autoKey } = CONVENTIONS[kind];
    const [off, on] = ['false', 'true'].map((value) => [addKey(text, table!, autoKey, value)]);
    yield {
      edition: 2018,
      span: root.get(kind)!.keySpan,
      message: `beside the declared ${kind} targets, edition 2018 also builds ${paths.slice(0, MOST_NAMED).join(', ')}${rest}`,
      impact: 'behavior',
      fixes: [
        { title: `Keep the targets as they are with \`${autoKey} = false\``, applicability: 'automatic', edits: off },
        { title: `Build the others too with \`${autoKey} = true\``, applicability: 'review', edits: on },
      ],
    };
  }
}

export const cargoTargetDiscovery: ManifestLint = {
  name: 'cargo_target_discovery',
  edition: 2018,
  phase: 'before',
  guidePage: 'cargo',
  summary: 'Cargo finds targets by other rules from edition 2018 on.',
  explanation:
    'In edition 2015, declaring one binary, example, test or benchmark stops Cargo from discovering others of its ' +
    'kind. From 2018 on it builds them too, including files that were only meant as modules. Edition 2015 also ' +
    'finds a target without `path` in places that later editions do not try, such as `src/NAME.rs`.',
  example: {
    language: 'toml',
    before: '[package]\nname = "demo"\n\n[[test]]\nname = "all"',
    after: '[package]\nname = "demo"\nautotests = false\n\n[[test]]\nname = "all"',
  },
  blindSpots: 'Whether a newly discovered file would compile as a target of its own.',
  *checkManifest({ manifest, owner, target }) {
    if (!owner || !arrivesAt(owner, target, 2018)) return;
    yield* legacyPaths(manifest, owner);
    yield* newTargets(manifest, owner);
  },
};
