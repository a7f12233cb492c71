import type { Dependency } from '../../project/model';
import type { ModuleFile } from '../../project/modules/module-tree';
import type { CrateFiles } from '../../project/modules/module-trees';
import type { Edition } from '../../syntax/edition';
import type { Source } from '../../syntax/source';
import { UNNAMED_BLOCK, type Item, type MacroCallItem, type ModuleItem, type TypeRef } from '../summaries/summary';
import type { World } from '../world';
import type { Crate, ExpandedItems } from './crate';
import { CrateImpls, implsIn } from './crate-impls';
import { CrateMacros } from './crate-macros';
import { reachOf } from './macro-reach';
import { UNKNOWN_DEF, type Def } from './def';
import { inlineContent, Module, type ModuleContent } from './module';
import { lookupIn, submoduleAt } from './resolve';

const asCrateName = (key: string): string => key.replaceAll('-', '_');

/** A crate of the workspace, or a dependency whose source is on disk. */
export class SourceCrate implements Crate {
  readonly isStd = false;
  readonly name: string;
  readonly root: Module;
  readonly macros: CrateMacros = new CrateMacros(this);
  private readonly impls: CrateImpls = new CrateImpls(this);
  private readonly modules = new Map<ModuleFile, Module>();
  private readonly externs = new Map<string, Def | undefined>();
  private knownFiles: ModuleFile[] | undefined;
  private knownPrelude: Module | undefined;

  constructor(
    readonly world: World,
    readonly files: CrateFiles,
    /** The name that `$crate` in its macros turns into. */
    readonly crateWord: string,
    readonly edition: Edition = files.edition,
    /** For a doctest, which has no file of its own: its text and items, and the library that it documents. */
    readonly example?: { source: Source; items(): readonly Item[]; library: SourceCrate | undefined },
  ) {
    this.name = example ? 'rust_out' : (files.target?.crateName ?? 'main');
    const content = example ? { items: example.items, submodules: inlineSubmodules } : this.contentOf(files.root);
    this.root = new Module(this, this.name, undefined, content);
  }

  get rustFiles(): readonly ModuleFile[] {
    return (this.knownFiles ??= this.example
      ? []
      : [...this.files.all.values()].filter((node) => !node.isDocumentation));
  }

  /** `#![no_std]`, so that a fix must not name `std`. */
  get noStd(): 'always' | 'sometimes' | undefined {
    return this.example ? undefined : this.world.summaries.summaryOf(this.files.root.file).noStd;
  }

  get prelude(): Module | undefined {
    if (!this.knownPrelude) {
      const library = this.world.std.crate(this.noStd === 'always' ? 'core' : 'std');
      this.knownPrelude = library && submoduleAt(library.root, ['prelude', `rust_${this.edition}`]);
    }
    return this.knownPrelude;
  }

  externCrate(name: string): Def | undefined {
    if (!this.externs.has(name)) this.externs.set(name, this.findExternCrate(name));
    return this.externs.get(name);
  }

  /** Whether the manifest gives this crate a dependency, or the package's library, of that name. */
  declaresCrate(name: string): boolean {
    return this.dependencies().some(({ key }) => asCrateName(key) === name) || this.externCrate(name) !== undefined;
  }

  macrosNamed(name: string): readonly Def[] {
    return this.macros.named(name);
  }

  implsOf(trait: Def | undefined, head: string | undefined): readonly Def[] {
    const word = trait?.crate === this ? trait.name : (head ?? trait?.name);
    if (word === undefined) return [];
    return this.example ? implsIn(this.root, word, this) : this.impls.mentioning(word);
  }

  namesDefinedBy(call: MacroCallItem, scope: Module, home: Crate): ReadonlySet<string> {
    return this.macros.namesDefinedBy(call, scope, home);
  }

  expand(call: MacroCallItem, scope: Module, home: Crate): ExpandedItems[] {
    return this.macros.expand(call, scope, home);
  }

  expandType(call: MacroCallItem, scope: Module): TypeRef[] {
    return this.macros.expandType(call, scope);
  }

  /** The module whose items the file holds. That of an included file is the includer's. */
  moduleOfFile(node: ModuleFile): Module {
    if (!node.parent || !node.link) return this.root;
    let module = this.modules.get(node);
    if (module) return module;
    let parent = this.moduleOfFile(node.parent);
    for (const { name } of node.link.inside) {
      const inline = lookupIn(parent, name, 'type').find((def) => def.is('namespace'));
      if (inline) parent = inline.item.module;
    }
    module = node.link.kind === 'module' ? new Module(this, node.link.name, parent, this.contentOf(node)) : parent;
    // Looking for the inline modules may have come here already.
    if (!this.modules.has(node)) this.modules.set(node, module);
    return this.modules.get(node)!;
  }

  private contentOf(node: ModuleFile): ModuleContent {
    const withIncluded = (holder: ModuleFile): ModuleFile[] => [
      holder,
      ...holder.children.filter(({ link }) => link?.kind === 'include').flatMap(withIncluded),
    ];
    const itemsOf = (holder: ModuleFile, inside: readonly string[]): readonly Item[] =>
      holder.children
        .filter(({ link }) => link?.kind === 'include' && link.inside.map(({ name }) => name).join() === inside.join())
        .flatMap((included) => [...this.world.summaries.summaryOf(included.file).items, ...itemsOf(included, [])]);
    const includes = (): boolean => this.world.textIndexOf(node.file).includesFiles;
    const insideOf = (module: Module): string[] => module.path.slice(this.moduleOfFile(node).path.length);
    const content: ModuleContent = {
      file: node.file,
      mayHold: (name) => {
        const index = this.world.textIndexOf(node.file);
        if (index.mayHold(name)) return true;
        // Another crate's macro may write any name, and so may an included file.
        return index.itemMacros.some((called) => {
          const macros = this.macrosNamed(called);
          return macros.length === 0 || macros.some((macro) => reachOf(macro).names.has(name));
        });
      },
      items: () => {
        const { items } = this.world.summaries.summaryOf(node.file);
        return includes() ? [...items, ...itemsOf(node, [])] : items;
      },
      submodules: (item, parent) => {
        const inside = insideOf(parent);
        if (item.items) {
          const items = (): readonly Item[] =>
            includes() ? [...item.items!, ...itemsOf(node, [...inside, item.name])] : item.items!;
          return [new Module(this, item.name, parent, inlineContent(items, content), item.name === UNNAMED_BLOCK)];
        }
        const named = withIncluded(node).flatMap(({ children }) =>
          children.filter(({ link }) => link?.kind === 'module' && link.name === item.name),
        );
        const here = named.filter(({ link }) => link!.inside.map(({ name }) => name).join() === inside.join());
        // In a dependency, a module with no file here was left out for its `cfg`, and so is no alternative at all.
        if (named.length === 0 && this.files.isDependency) return undefined;
        return (here.length > 0 ? here : named).map((child) => this.moduleOfFile(child));
      },
    };
    return content;
  }

  private dependencies(): Dependency[] {
    const isBuildScript = this.files.target?.kind === 'build';
    return this.files.owner?.dependencies.filter(({ kind }) => (kind === 'build') === isBuildScript) ?? [];
  }

  private findExternCrate(name: string): Def | undefined {
    const known = this.world.std.crate(name) ?? this.world.crateByWord(name);
    if (known) return known.root.def;
    const { owner, target } = this.files;
    if (this.example?.library?.name === name) return this.example.library.root.def;
    if (!owner || /^[A-Z]/.test(name)) return undefined;
    const own = target?.kind === 'lib' ? undefined : owner.targets.find(({ kind }) => kind === 'lib');
    if (own?.crateName === name) return this.world.crateOf(this.world.trees.crateOf(owner, own)).root.def;
    const libraryOf = (dependency: Dependency): SourceCrate | undefined => {
      const source = this.world.projects.sourceOf(owner, dependency);
      return source && this.world.libraryOf(source);
    };
    const declared = this.dependencies().find(({ key }) => asCrateName(key) === name);
    if (declared) return libraryOf(declared)?.root.def ?? UNKNOWN_DEF;
    // A library may have another name than its package.
    const likely = this.dependencies().filter(({ key, packageName }) => key === packageName);
    return likely.map(libraryOf).find((library) => library?.name === name)?.root.def;
  }
}

/** The submodules of code that has no file. */
function inlineSubmodules(item: ModuleItem, parent: Module): Module[] {
  const { items } = item;
  return items
    ? [
        new Module(
          parent.crate,
          item.name,
          parent,
          inlineContent(() => items, parent.content),
          item.name === UNNAMED_BLOCK,
        ),
      ]
    : [];
}
