import { realPathOf } from '../../project/files/paths';
import { memo } from '../../project/memo';
import type { Package } from '../../project/model';
import type { Crate } from '../../semantics/names/crate';
import { standardLibrary } from '../../semantics/std/standard-library';
import { LineIndex } from '../../syntax/line-index';
import { tokenize } from '../../syntax/tokens/lexer';
import type { Unit } from '../cargo/build';
import type { Compiler } from '../cargo/compiler';
import type { Workspace } from '../workspace';
import type { Difference } from './differences';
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

  /** The first of its positions that is in the unit's own sources. */
  placeOf({ positions, body }: Difference, unit: Unit): Position {
    const own = positions.find((each) => !this.isGenerated(each) && unit.files.has(realPathOf(this.fileOf(each.file))));
    return own ? { ...own, file: this.fileOf(own.file) } : this.declarationOf(body, unit);
  }

  /** rustc prints no place for a constant that is one literal. Failing all else, this is the start of the crate. */
  private declarationOf(body: string, { files, root }: Unit): Position {
    const [name, module] = body.split('::').reverse();
    const isModule = (file: string): number => Number(module ? file.includes(module) : file === realPathOf(root));
    for (const real of [...files].filter((file) => file.endsWith('.rs')).sort((a, b) => isModule(b) - isModule(a))) {
      const tokens = tokenize(this.workspace.engine.files.tryRead(real) ?? '');
      const at = tokens.indicesOf(name).find((index) => ['const', 'static', 'fn'].includes(tokens.words[index - 1]));
      if (at !== undefined)
        return { file: this.fileOf(real), ...new LineIndex(tokens.text).positionOf(tokens.starts[at]) };
    }
    return { file: root, line: 1, column: 1 };
  }

  packageOf({ manifest }: Unit): Package {
    return this.compiler.request.members.find(({ manifestFile }) => manifestFile === manifest)!;
  }

  /** In a target that our own analysis leaves out, only the types of `std` are known. */
  crateOf({ root }: Unit): Crate {
    return this.workspace.engine.sources.crateAt(root) ?? standardLibrary().crate('std')!;
  }
}
