import type { Placement } from '../project/modules/crate-files';
import { isBuildOutputPath } from '../syntax/macros/inclusions';
import { hidesDoctests } from './configurations';

/** Why the file may pull in code that was not checked, if so. Rust from `OUT_DIR` is checked in its build script. */
export function unseenInclusionIn({ crate: { target }, node }: Placement): string | undefined {
  const link = node.unresolved.find((each) =>
    each.kind === 'include'
      ? target !== undefined && !isBuildOutputPath(each.parts ?? [])
      : target?.hasDoctests && !hidesDoctests([...node.surroundings.cfgs, ...each.surroundings.cfgs]),
  );
  const unseen = link?.kind === 'include' ? 'its code was' : 'its doctests were';
  return link && `the path of the included \`${link.name}\` is only known in a build, so ${unseen} not checked`;
}
