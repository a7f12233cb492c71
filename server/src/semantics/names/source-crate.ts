import { memo } from '../../project/memo';
import type { Dependency, Package } from '../../project/model';
import type { CrateFiles } from '../../project/modules/crate-files';
import type { ModuleFile } from '../../project/modules/module-tree';
import { Derived, derived, record, type Read } from '../../query/reads';
import type { Edition } from '../../syntax/edition';
import type { Source } from '../../syntax/source';
import type { CrateOutline } from '../summaries/crate-outline';
import { OwnOutline, type FileOutline } from '../summaries/file-outline';
import { EMPTY_SUMMARY, recursionLimitIn, type FileHead } from '../summaries/file-summary';
import { UNNAMED_BLOCK, type Item, type MacroCallItem, type ModuleItem, type TypeRef } from '../summaries/summary';
import { FOUNDATION, implsTopic } from '../summaries/topics';
import type { World } from '../world';
import type { Crate, ExpandedItems } from './crate';
import { CrateImpls, implsIn } from './crate-impls';
import { CrateMacros } from './crate-macros';
import { UNKNOWN_DEF, type Def } from './def';
import { inlineContent, Module, type ModuleContent } from './module';
import { lookupIn, submoduleAt } from './resolve';
import { LIMITS } from '../../syntax/limits';

const asCrateName = (key: string): string => key.replaceAll('-', '_');

/** A doctest or a template. It has no file of its own, and has the dependencies of the crate that holds it. */
export interface Example {
  readonly source: Source;
  items(): readonly Item[];
  /** The library that it documents. */
  readonly library: SourceCrate | undefined;
}

/** A crate of the workspace, or a dependency whose source is on disk. */
export class SourceCrate implements Crate {
  readonly isStd = false;
  readonly name: string;
  readonly files: CrateFiles;
  readonly edition: Edition;
  readonly root: Module;
  readonly macros: CrateMacros = new CrateMacros(this);
  /** It is out of date once one of these no longer holds: its outline, and what led it to other crates. */
  readonly basis: Read[];
  /** The crates whose definitions it may hold. */
  readonly used = new Set<Crate>();
  usedAt: number;
  private readonly impls: CrateImpls = new CrateImpls(this);
  private readonly modules = new Map<ModuleFile, Derived<Module>>();
  private readonly externs = new Map<string, Derived<Def | undefined>>();
  private unrenamedDependencies: Derived<Package[]> | undefined;
  private readonly otherNames = new Map<string, Derived<ReadonlySet<string>>>();
  private knownPrelude: Module | undefined;

  constructor(
    readonly world: World,
    readonly outline: CrateOutline,
    /** The name that `$crate` in its macros turns into. */
    readonly crateWord: string,
    readonly example?: Example,
  ) {
    this.files = outline.files;
    this.basis = [outline.read];
    this.usedAt = world.clock;
    this.edition = (example?.source ?? this.files).edition;
    this.name = example ? 'rust_out' : (this.files.target?.crateName ?? 'main');
    const content = example ? { items: example.items, submodules: inlineSubmodules } : this.contentOf(this.files.root);
    this.root = new Module(this, this.name, undefined, content);
  }

  get hasAlternatives(): boolean {
    return !this.files.isBindings;
  }

  read(topic: string): void {
    this.usedAt = this.world.clock;
    record(this.outline.readOf(this.example ? FOUNDATION : topic));
  }

  get rustFiles(): readonly ModuleFile[] {
    this.read(FOUNDATION);
    return this.example ? [] : this.files.searched;
  }

  /** Its files whose text has the word, bodies and all. An answer from them holds only until any file is edited. */
  sourcesMentioning(word: string): Source[] {
    const { sources } = this.world;
    if (this.example) return [this.example.source];
    return this.rustFiles.flatMap(
      ({ file }) => (sources.textOf(file).includes(word) && sources.trySourceOf(file, this.edition)) || [],
    );
  }

  /** The files of its package, and of the members that depend on it. An answer holds only until any of them is edited. */
  textsOfUsers(): string[] {
    const { sources, packages, trees } = this.world;
    const { owner, target } = this.files;
    const members = owner && target ? [owner, ...packages.dependentsOf(owner)] : [];
    const crates = members.flatMap((member) => member.targets.map((each) => trees.crateOf(member, each)));
    const files = new Set([this.files, ...crates].flatMap(({ all }) => [...all.keys()]));
    return [...files].map((file) => sources.textOf(file));
  }

  /** `#![no_std]`, so that a fix must not name `std`. */
  get noStd(): FileHead['noStd'] {
    return this.files.target?.noStd && !this.example ? 'always' : this.rootSummary.noStd;
  }

  /** Whether a call is expanded that has come out of so many others. */
  expandsAtDepth(depth: number): boolean {
    if (depth < LIMITS.expansionDepth) return true;
    const limit = this.example ? recursionLimitIn(this.example.source.tokens) : this.rootSummary.recursionLimit;
    return depth < Math.min(limit ?? 0, LIMITS.raisedExpansionDepth);
  }

  get rootSummary(): FileHead {
    this.read(FOUNDATION);
    return this.example ? EMPTY_SUMMARY : this.outline.outlineOf(this.files.root.file).head;
  }

  get prelude(): Module | undefined {
    if (!this.knownPrelude) {
      const library = this.world.std.crate(this.noStd === 'always' ? 'core' : 'std');
      this.knownPrelude = library && submoduleAt(library.root, ['prelude', `rust_${this.edition}`]);
    }
    return this.knownPrelude;
  }

  externCrate(name: string): Def | undefined {
    let known = this.externs.get(name);
    if (!known) {
      this.externs.set(name, (known = Derived.of(() => this.findExternCrate(name))));
      if (known.read) this.basis.push(known.read);
      if (known.value?.crate) this.used.add(known.value.crate);
    }
    return known.use();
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
    return this.example ? implsIn(this.root, word, this) : this.impls.mentioning(word, trait);
  }

  /** The name, and all that its imports and type aliases call something of that name. */
  namesOf(name: string): ReadonlySet<string> {
    return derived(this.otherNames, name, () => {
      const names = new Set([name]);
      for (const known of names) {
        this.read(implsTopic(known));
        for (const outline of this.outlines)
          for (const other of outline.otherNamesOf(known)) if (other !== '_') names.add(other);
      }
      return names;
    });
  }

  private get outlines(): FileOutline[] {
    const { example, outline } = this;
    if (example) return [new OwnOutline(example.source.text, () => example.source.tokens)];
    return this.rustFiles.map(({ file }) => outline.outlineOf(file));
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
    const { parent: holder, link } = node;
    return derived(this.modules, node, () => {
      let parent = this.moduleOfFile(holder);
      for (const { name } of link.inside) {
        const inline = lookupIn(parent, name, 'type').find((def) => def.is('namespace'));
        if (inline) parent = inline.item.module;
      }
      // Looking for the inline modules may have come here already.
      const known = this.modules.get(node)?.value;
      return known ?? (link.kind === 'module' ? new Module(this, link.name, parent, this.contentOf(node)) : parent);
    });
  }

  private contentOf(node: ModuleFile): ModuleContent {
    let declared: Map<string, ModuleFile[]> | undefined;
    const itemsIn = ({ file }: ModuleFile): readonly Item[] => this.outline.outlineOf(file).items;
    const itemsOf = (holder: ModuleFile, inside: readonly string[]): readonly Item[] =>
      holder.children
        .filter(({ link }) => link?.kind === 'include' && link.inside.map(({ name }) => name).join() === inside.join())
        .flatMap((included) => [...itemsIn(included), ...itemsOf(included, [])]);
    const includes = (): boolean => node.children.some(({ link }) => link?.kind === 'include');
    const insideOf = (module: Module): string[] => module.path.slice(this.moduleOfFile(node).path.length);
    const content: ModuleContent = {
      file: node.file,
      node,
      items: () => (includes() ? [...itemsIn(node), ...itemsOf(node, [])] : itemsIn(node)),
      submodules: (item, parent) => {
        const inside = insideOf(parent);
        if (item.items) {
          const items = (): readonly Item[] =>
            includes() ? [...item.items!, ...itemsOf(node, [...inside, item.name])] : item.items!;
          return [new Module(this, item.name, parent, inlineContent(items, content), item.name === UNNAMED_BLOCK)];
        }
        const named = (declared ??= modulesDeclaredIn(node)).get(item.name) ?? [];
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
    this.read(FOUNDATION);
    if (!owner) return undefined;
    const own = target?.kind === 'lib' ? undefined : owner.targets.find(({ kind }) => kind === 'lib');
    if (own?.crateName === name) return this.world.crateOf(this.world.trees.crateOf(owner, own)).root.def;
    const { packages } = this.world;
    const declared = this.dependencies().find(({ key }) => asCrateName(key) === name);
    const source = declared ? packages.sourceOf(owner, declared) : this.dependencyWithLibrary(name);
    return (source && this.world.libraryOf(source))?.root.def ?? (declared && UNKNOWN_DEF);
  }

  /** A library may have another name than its package. */
  private dependencyWithLibrary(name: string): Package | undefined {
    this.unrenamedDependencies ??= Derived.of(() =>
      this.dependencies()
        .filter(({ key, packageName }) => key === packageName)
        .flatMap((dependency) => this.world.packages.sourceOf(this.files.owner!, dependency) ?? []),
    );
    const hasIt = ({ targets }: Package): boolean =>
      targets.some(({ kind, crateName }) => kind === 'lib' && crateName === name);
    return this.unrenamedDependencies.use().find(hasIt);
  }
}

/** By name, the files of the modules that a file declares, itself or in what it includes. */
function modulesDeclaredIn(
  { children }: ModuleFile,
  found = new Map<string, ModuleFile[]>(),
): Map<string, ModuleFile[]> {
  for (const child of children) if (child.link!.kind === 'module') memo(found, child.link!.name, () => []).push(child);
  for (const child of children) if (child.link!.kind === 'include') modulesDeclaredIn(child, found);
  return found;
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
