import { unitIdOf } from '../../project/dependencies/feature-resolution';
import type { Manifest } from '../../project/manifests/manifest';
import { dependencyEntriesOf } from '../../project/manifests/manifest-dependencies';
import type { Package } from '../../project/model';
import { addKey, appendStrings, quoteLike } from '../../project/manifests/toml-edits';
import { wrap, type TextEdit } from '../../syntax/text';
import type { Applicability, Fix } from '../declaration';
import { compareResolvers, describeLosses, type FeatureLoss } from './feature-losses';
import {
  arrivesAt,
  editionSpanOf,
  type ManifestContext,
  type ManifestFinding,
  type ManifestLint,
} from './manifest-lint';
import { FIRST_RUST_OF_RESOLVER, nameResolver, namesResolver, resolverOfEdition, type Resolver } from './resolver';

function resolverFix(verb: string, resolver: Resolver, root: Manifest, applicability: Applicability = 'review'): Fix {
  const minRust = FIRST_RUST_OF_RESOLVER[resolver];
  return {
    title: `${verb} \`resolver = "${resolver}"\``,
    applicability,
    minRust,
    edits: [nameResolver(root, resolver)],
  };
}

/** Undefined unless the package itself depends on the unit. */
function askForFeatures({ unit, lost }: FeatureLoss, owner: Package, cx: ManifestContext): TextEdit[] | undefined {
  const index = owner.dependencies.findIndex(
    (dependency) =>
      dependency.kind === (unit.forHost ? 'build' : 'normal') &&
      dependency.platform === undefined &&
      unitIdOf(cx.projects.sourceOf(owner, dependency), dependency) === unit.id,
  );
  const entry = dependencyEntriesOf(cx.manifest.root)[index]?.value;
  if (!entry) return undefined;
  const features = entry.get('features');
  if (features) return features.items && [appendStrings(features, lost)];
  const list = `[${lost.map((feature) => quoteLike(entry.get('version') ?? entry, feature)).join(', ')}]`;
  if (entry.entries) return [addKey(cx.manifest.text, entry, 'features', list)];
  return wrap(entry.span, '{ version = ', `, features = ${list} }`);
}

function featureFixes(losses: FeatureLoss[], owner: Package, cx: ManifestContext): Fix[] {
  const edits = losses.map((loss) => askForFeatures(loss, owner, cx));
  if (!edits.every((edit) => edit !== undefined)) return [];
  return [{ title: 'Ask for the features that would be lost', applicability: 'review', edits: edits.flat() }];
}

function moveToResolver2(owner: Package, cx: ManifestContext): ManifestFinding {
  const report = compareResolvers(cx.projects, cx.projects.membersOf(owner));
  const place = { edition: 2021, span: editionSpanOf(cx.manifest) } as const;
  if (report.losses.length === 0) {
    const message = 'edition 2021 implies resolver 2, and no dependency was found to lose a feature by it';
    return { ...place, message, impact: 'harmless', fixes: [resolverFix('Keep', '1', cx.manifest)] };
  }
  const isCertain = !report.condition && report.losses.some((loss) => loss.isSure);
  return {
    ...place,
    message: `edition 2021 implies resolver 2, by which ${describeLosses(report)}`,
    impact: 'behavior',
    certainty: isCertain ? 'certain' : 'possible',
    fixes: [
      resolverFix('Keep', '1', cx.manifest, isCertain ? 'automatic' : 'review'),
      ...featureFixes(report.losses, owner, cx),
    ],
  };
}

function moveToResolver3({ manifest }: ManifestContext): ManifestFinding {
  return {
    edition: 2024,
    span: editionSpanOf(manifest),
    message: 'edition 2024 implies resolver 3, which prefers dependencies that fit `rust-version` at the next update',
    impact: 'harmless',
    fixes: [resolverFix('Keep', '2', manifest)],
  };
}

function* checkVirtual({ manifest, projects, target }: ManifestContext): Generator<ManifestFinding> {
  const members = projects.packagesUnder(manifest.file);
  const edition = ([2021, 2024] as const).find((next) => members.some((member) => arrivesAt(member, target, next)));
  if (!edition) return;
  const report = compareResolvers(projects, members);
  const fixes = [resolverFix('Use', resolverOfEdition(target), manifest), resolverFix('Keep', '1', manifest)];
  const losses = report.losses.length > 0 ? `; with a newer one, ${describeLosses(report)}` : '';
  yield {
    edition,
    span: manifest.workspace!.keySpan,
    message: `a virtual workspace stays on resolver 1, with a warning from Cargo, until it names one${losses}`,
    impact: 'warning',
    fixes: losses ? fixes.toReversed() : fixes,
  };
}

export const cargoResolverChange: ManifestLint = {
  name: 'cargo_resolver_change',
  edition: 'any',
  phase: 'bump',
  summary: 'The edition of the root package chooses the dependency resolver.',
  explanation:
    'Edition 2021 implies resolver 2, which no longer merges the features that build dependencies, procedural ' +
    'macros, tests and other platforms ask for into the normal build. The finding names each dependency that ' +
    'would lose features, and is harmless if there is none. It is certain for a build with default features on ' +
    'this system, and possible if it takes all features or another of Linux, macOS and Windows. Edition 2024 ' +
    'implies resolver 3, which only changes the versions that a later update picks. A virtual workspace has no ' +
    'edition, so it has to name its resolver.',
  example: {
    language: 'toml',
    before: '[package]\nname = "demo"\nedition = "2018"',
    after: '[package]\nname = "demo"\nedition = "2018"\nresolver = "1"',
  },
  blindSpots:
    'What dependencies that are not on disk ask of others (`cargo fetch` downloads them), other mixes of ' +
    'features and platforms, and whether any code uses a lost feature.',
  *checkManifest(cx) {
    const { manifest, owner, target } = cx;
    if (namesResolver(manifest)) return;
    if (!manifest.package) yield* checkVirtual(cx);
    if (!owner || owner.workspaceManifestFile !== manifest.file) return;
    if (arrivesAt(owner, target, 2021)) yield moveToResolver2(owner, cx);
    if (arrivesAt(owner, target, 2024)) yield moveToResolver3(cx);
  },
};
