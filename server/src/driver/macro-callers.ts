import type { Placement } from '../project/modules/module-trees';
import type { World } from '../semantics/world';

export function callsAny(called: ReadonlySet<string>, names: ReadonlySet<string>): boolean {
  for (const name of called) if (names.has(name)) return true;
  return false;
}

/** The other files that call one of the macros: of the crate, then of its package and the packages that depend on it. */
export function* filesCalling(
  world: World,
  { crate, node }: Placement,
  names: ReadonlySet<string>,
): Generator<Placement> {
  const { owner, target } = crate;
  const isExported = target?.kind === 'lib' && world.textOf(node.file).includes('macro_export');
  const dependents =
    owner && isExported
      ? world.projects
          .membersOf(owner)
          .filter(({ dependencies }) => dependencies.some(({ packageName }) => packageName === owner.name))
      : [];
  const packages = owner && target && (target.kind !== 'lib' || isExported) ? [owner, ...dependents] : [];
  const seen = new Set([node.file]);
  for (const files of new Set([
    crate,
    ...packages.flatMap((member) => member.targets.map((each) => world.trees.crateOf(member, each))),
  ])) {
    if (files !== crate && !isExported && !files.all.has(node.file)) continue;
    for (const [file, caller] of files.all) {
      if (seen.has(file) || caller.isDocumentation) continue;
      seen.add(file);
      if (callsAny(world.textIndexOf(file).calledMacros, names)) yield { crate: files, node: caller };
    }
  }
}
