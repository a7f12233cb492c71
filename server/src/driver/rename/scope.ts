import type { Placement } from '../../project/modules/crate-files';
import { placementsSeeing } from '../../semantics/references/search';
import type { World } from '../../semantics/world';

/** Where a rename looks. */
export interface RenameScope {
  readonly placements: readonly Placement[];
  /** Whether definitions in the file are to be renamed. Uses are renamed wherever they are. */
  isWanted(file: string): boolean;
}

/** The workspaces of the files, with the files that no target reaches: a test may compile those. */
export function scopeOf(world: World, files: readonly string[], placementOf: (file: string) => Placement): RenameScope {
  const { projects, sources } = world;
  const owners = new Map(
    files.flatMap((file) => projects.packageOf(file) ?? []).map((each) => [each.workspaceManifestFile, each]),
  );
  const members = [...owners.values()].flatMap((owner) => projects.membersOf(owner));
  const built = placementsSeeing(world, members);
  const isBuilt = new Set(built.map(({ node }) => node.file));
  const onDisk = members.length > 0 ? projects.discover(members.map(({ directory }) => directory)).files : [];
  const others = [...new Set([...files, ...onDisk])].filter(
    (file) => file.endsWith('.rs') && !isBuilt.has(file) && sources.exists(file),
  );
  const loose = others
    .map(placementOf)
    .flatMap(({ crate, node }) =>
      (crate.owner ? [node] : [...crate.all.values()]).map((each) => ({ crate, node: each })),
    );
  const distinct = new Map(loose.map((placement) => [`${placement.crate.key} ${placement.node.file}`, placement]));
  const wanted = new Set(files.filter((file) => isBuilt.has(file) || files.length === 1 || !projects.packageOf(file)));
  return { placements: [...built, ...distinct.values()], isWanted: (file) => wanted.has(file) };
}
