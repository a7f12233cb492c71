import { realPathOf } from '../../project/files/paths';
import { memo } from '../../project/memo';
import type { Package } from '../../project/model';
import type { Crate } from '../../semantics/names/crate';
import { standardLibrary } from '../../semantics/std/standard-library';
import type { Unit } from '../cargo/build';
import type { Compiler } from '../cargo/compiler';
import type { Workspace } from '../workspace';
import type { Position } from './mir-text';

/** Leads from what rustc printed of the copy to the user's files and packages. */
export class Places {
  private readonly files = new Map<string, string>();
  private readonly outFolders: string[];

  constructor(
    readonly workspace: Workspace,
    private readonly compiler: Compiler,
  ) {
    this.outFolders = compiler.request.members.flatMap((member) => compiler.outFoldersOf(member));
  }

  readonly isGenerated = ({ file }: Position): boolean => this.outFolders.some((folder) => file.startsWith(folder));

  fileOf(printed: string): string {
    return memo(this.files, printed, () => this.compiler.runner.copy.fileOf(printed));
  }

  /** The first of the positions that is in the unit's own sources, or else the start of those. */
  placeOf(positions: readonly Position[], { files, root }: Unit): Position {
    const own = positions.find((each) => !this.isGenerated(each) && files.has(realPathOf(this.fileOf(each.file))));
    return own ? { ...own, file: this.fileOf(own.file) } : { file: root, line: 1, column: 1 };
  }

  packageOf({ manifest }: Unit): Package {
    return this.compiler.request.members.find(({ manifestFile }) => manifestFile === manifest)!;
  }

  /** In a target that our own analysis leaves out, only the types of `std` are known. */
  crateOf({ root }: Unit): Crate {
    return this.workspace.engine.sources.crateAt(root) ?? standardLibrary().crate('std')!;
  }
}
