import { dirname, join } from 'node:path';
import OLD_TOOLS from '../../../../data/old-tools.json';
import { Lockfile } from '../../project/dependencies/lockfile';
import { filesUnder } from '../../project/files/package-files';
import { dependencyEntriesOf } from '../../project/manifests/manifest-dependencies';
import { isOlderRust, meetsRequirement } from '../../project/manifests/versions';
import type { Dependency, Package } from '../../project/model';
import {
  arrivesAt,
  editionSpanOf,
  type ManifestContext,
  type ManifestFinding,
  type ManifestLint,
} from './manifest-lint';

/** data/README.md explains the keys. */
type OldTool = (typeof OLD_TOOLS)[number];

const fails = ({ from = '0', failsUpTo }: OldTool, version: string): boolean => {
  const [release] = version.split(/[-+]/);
  return !isOlderRust(release, from) && !isOlderRust(failsUpTo, release);
};

function lockedVersions(lockfile: Lockfile, tool: OldTool, owner: Package, way: Dependency | undefined): string[] {
  if (!way) return lockfile.named(tool.name).map(({ version }) => version);
  const direct = lockfile.usedBy(owner, way.packageName);
  const locked = way.packageName === tool.name ? direct : direct.flatMap((each) => lockfile.usedBy(each, tool.name));
  return locked.map(({ version }) => version);
}

/** With no lockfile Cargo takes the newest release that fits, which is too old only if the requirement says so. */
function requiredVersions(tool: OldTool, way: Dependency | undefined): string[] {
  const requirement = way?.packageName === tool.name ? way.requirement : undefined;
  const least = /^[\^~=\s]*(\d+(?:\.\d+)*)$/.exec(requirement ?? '')?.[1];
  return least && !meetsRequirement(tool.worksFrom, requirement) ? [least] : [];
}

function hasEvidence({ evidence }: OldTool, owner: Package, { files, projects }: ManifestContext): boolean {
  // Headers and protocols are often shared from the top of a workspace.
  const isRust = evidence.files === '.rs';
  const pattern = new RegExp(evidence.pattern);
  const candidates = filesUnder(
    projects,
    isRust ? owner.directory : dirname(owner.workspaceManifestFile),
    evidence.files,
  );
  return candidates.some(
    (file) => (!isRust || projects.packageOf(file) === owner) && pattern.test(files.tryRead(file) ?? ''),
  );
}

function* oldToolsOf(cx: ManifestContext): Generator<ManifestFinding> {
  const { owner, manifest, files, target } = cx;
  if (!owner || !arrivesAt(owner, target, 2024)) return;
  const text = files.tryRead(join(dirname(owner.workspaceManifestFile), 'Cargo.lock'));
  const lockfile = text === undefined ? undefined : new Lockfile(text);
  for (const tool of OLD_TOOLS) {
    const way = owner.dependencies.find(({ packageName }) => tool.through?.includes(packageName));
    if (tool.through && !way) continue;
    const versions = lockfile ? lockedVersions(lockfile, tool, owner, way) : requiredVersions(tool, way);
    const version = versions.find((each) => fails(tool, each));
    if (!version || !hasEvidence(tool, owner, cx)) continue;
    const entry = dependencyEntriesOf(manifest.root).find(({ key }) => key === way?.key);
    yield {
      edition: 2024,
      span: entry?.value.keySpan ?? editionSpanOf(manifest),
      message: `${tool.name} ${version} is too old for edition 2024: it ${tool.fault}; update it to ${tool.worksFrom} or later`,
      impact: 'warning',
      certainty: way ? 'certain' : 'possible',
      fixes: [],
    };
  }
}

export const cargoOldTool: ManifestLint = {
  name: 'cargo_old_tool',
  edition: 2024,
  phase: 'before',
  summary: 'A code generator or a procedural macro is too old for edition 2024.',
  explanation:
    "What a build script generates is compiled on the package's edition, and a macro or cbindgen has to parse the new " +
    'syntax. The lint warns where `Cargo.lock`, or else the requirement, has a release that is known to fail, and the ' +
    `package's files show the feature in question. It knows ${[...new Set(OLD_TOOLS.map(({ name }) => name))].join(', ')}.`,
  example: {
    language: 'toml',
    before: '[build-dependencies]\nbindgen = "0.69"',
    after: '[build-dependencies]\nbindgen = "0.72"',
  },
  blindSpots:
    'Other tools, those that are installed as programs, and a script that rewrites what a tool has generated.',
  checkManifest: oldToolsOf,
};
