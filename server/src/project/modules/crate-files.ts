import { dirname } from 'node:path';
import type { Edition } from '../../syntax/edition';
import { workspaceFolderOf, type Package, type Target } from '../model';
import { digestWithin } from '../workspaces/package-queries';
import { ModuleFile, type TreeInputs } from './module-tree';

/** A file with no manifest, or that no target reaches, is the root of a crate of its own. */
export interface CrateRoot {
  readonly file: string;
  readonly edition: Edition;
  readonly owner?: Package;
  readonly target?: Target;
  /** A downloaded library. */
  readonly isDependency?: boolean;
}

/** Names a crate by no more than it takes to find it again. */
export const crateKeyOf = ({ file, edition, owner, target }: CrateRoot): string =>
  [file, edition, owner?.manifestFile ?? '', target ? targetKeyOf(target) : ''].join('\0');

export const targetKeyOf = ({ kind, crateName }: Target): string => `${kind} ${crateName}`;

const MOST_HANDWRITTEN_FEATURES = 150;

/** One crate's files. */
export class CrateFiles {
  readonly key: string;
  readonly root: ModuleFile;
  readonly edition: Edition;
  readonly owner: Package | undefined;
  readonly target: Target | undefined;
  readonly isDependency: boolean;
  private byFile: Map<string, ModuleFile> | undefined;
  private searchedFiles: ModuleFile[] | undefined;
  private knownDigest: string | undefined;

  constructor(root: CrateRoot, inputs: Omit<TreeInputs, 'environment'>) {
    this.key = crateKeyOf(root);
    ({ edition: this.edition, owner: this.owner, target: this.target, isDependency: this.isDependency = false } = root);
    const environment = {
      CARGO_MANIFEST_DIR: dirname(root.file),
      CARGO_CRATE_NAME: this.target?.crateName,
      ...this.owner?.environment,
    };
    this.root = new ModuleFile({ ...inputs, environment }, root.file);
  }

  get all(): ReadonlyMap<string, ModuleFile> {
    return (this.byFile ??= new Map(this.root.descendants().map((node) => [node.file, node])));
  }

  /**
   * Generated bindings, such as `windows` or `web-sys`: a feature for each module, and up to 100 MB of them. Their
   * impls and macros are looked for only in the modules that need no feature, and beside the definition in question.
   */
  get isBindings(): boolean {
    return this.isDependency && (this.owner?.features?.size ?? 0) > MOST_HANDWRITTEN_FEATURES;
  }

  /** The Rust files that a search of the whole crate goes through. */
  get searched(): readonly ModuleFile[] {
    const needsFeature = ({ link }: ModuleFile): boolean =>
      link!.surroundings.cfgs.some((cfg) => cfg.includes('feature'));
    const nodes = (): Iterable<ModuleFile> =>
      this.isBindings ? this.root.descendants((node) => !needsFeature(node)) : this.all.values();
    return (this.searchedFiles ??= [...nodes()].filter((node) => !node.isDocumentation));
  }

  /** The folder of its workspace. Digests leave that out, so that they are equal in another checkout. */
  get checkout(): string {
    return this.owner ? workspaceFolderOf(this.owner) : '';
  }

  /** Of the package, and of how each file is linked. */
  get digest(): string {
    const rowOf = ({ file, children, missing, unresolved }: ModuleFile): unknown => [
      file,
      children.map((child) => [child.file, child.link]),
      missing,
      unresolved,
    ];
    return (this.knownDigest ??= digestWithin(this.owner, [this.owner, [...this.all.values()].map(rowOf)]));
  }
}

export interface Placement {
  readonly crate: CrateFiles;
  readonly node: ModuleFile;
}
