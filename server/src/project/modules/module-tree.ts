import { basename, dirname, join, relative, resolve } from 'node:path';
import { joinSurroundings, NO_SURROUNDINGS, type Surroundings } from '../../syntax/attributes/attribute-scopes';
import { macrosMentionedIn } from '../../syntax/macros/called-names';
import type { Skipped } from '../model';
import type { ModuleLink } from './module-links';
import { realPathOf } from '../files/paths';

/** A module that is declared twice under opposite conditions, say once `pub` and once not, is one module. */
function mergeTwins(links: readonly ModuleLink[]): ModuleLink[] {
  const merged = new Map<string | ModuleLink, ModuleLink>();
  for (const link of links) {
    const key = link.kind === 'module' ? JSON.stringify([link.name, link.path, link.inside]) : link;
    const twin = merged.get(key);
    const cfgs = twin?.surroundings.cfgs.filter((cfg) => link.surroundings.cfgs.includes(cfg));
    merged.set(key, twin && cfgs ? { ...twin, surroundings: { ...twin.surroundings, cfgs } } : link);
  }
  return [...merged.values()];
}

/** What a tree reads from. */
export interface TreeInputs {
  exists(file: string): boolean;
  /** Empty for a file that cannot be read. */
  textOf(file: string): string;
  /** The variables for `env!` that are known without a build. */
  readonly environment: Readonly<Record<string, string | undefined>>;
  linksOf(file: string): readonly ModuleLink[];
}

/** A file at its place in one crate. Children are found on demand, so a dependency is read only where it is used. */
export class ModuleFile {
  /** The modules that it declares and that have no file. Filled with `children`. */
  readonly missing: Skipped[] = [];
  private ownLinks: readonly ModuleLink[] | undefined;
  private found: ModuleFile[] | undefined;
  /** The links in the macros that are in scope here from other files. Filled with `children`. */
  private macroLinks: ModuleLink[] = [];

  constructor(
    private readonly inputs: TreeInputs,
    readonly file: string,
    readonly parent?: ModuleFile,
    /** How the parent pulls it in. */
    readonly link?: ModuleLink,
  ) {}

  /** The attributes on the way from the crate root to this file. */
  get surroundings(): Surroundings {
    return this.parent ? joinSurroundings(this.parent.surroundings, this.link!.surroundings) : NO_SURROUNDINGS;
  }

  get isDocumentation(): boolean {
    return this.link?.kind === 'documentation';
  }

  get children(): readonly ModuleFile[] {
    if (this.found) return this.found;
    const own = mergeTwins(this.links).flatMap((link) => this.follow(link));
    this.macroLinks = [...(this.parent?.macroLinks ?? []), ...own.flatMap((child) => child.sharedMacroLinks())];
    const macros = macrosMentionedIn(this.macroLinks.length > 0 ? this.inputs.textOf(this.file) : '');
    const called = this.macroLinks.filter(({ writtenBy }) => macros.has(writtenBy!));
    return (this.found = [...own, ...called.flatMap((link) => this.follow(link))]);
  }

  /** Its inclusions whose path cannot be worked out. */
  get unresolved(): ModuleLink[] {
    return this.links.filter((link) => link.kind !== 'module' && this.includedPathOf(link) === undefined);
  }

  /** This file and all below it that are entered, each once. */
  descendants(enters: (node: ModuleFile) => boolean = () => true): ModuleFile[] {
    const all = new Map<string, ModuleFile>([[this.file, this]]);
    for (const node of all.values()) {
      for (const child of node.children) if (!all.has(child.file) && enters(child)) all.set(child.file, child);
    }
    return [...all.values()];
  }

  private get links(): readonly ModuleLink[] {
    return (this.ownLinks ??= this.isDocumentation ? [] : this.inputs.linksOf(this.file));
  }

  private sharedMacroLinks(): ModuleLink[] {
    const isShared = this.link?.kind === 'module' && this.link.sharesMacros;
    return isShared ? this.links.filter(({ writtenBy }) => writtenBy !== undefined) : [];
  }

  /** A crate root, a `mod.rs` and a file named by a path keep their modules beside them; others in a folder. */
  private get moduleFolder(): string {
    const isPlain = this.link?.kind === 'module' && this.link.path === undefined && basename(this.file) !== 'mod.rs';
    return isPlain ? this.file.slice(0, -'.rs'.length) : dirname(this.file);
  }

  private includedPathOf({ parts = [] }: ModuleLink): string | undefined {
    const values = parts.map((part) =>
      typeof part === 'string' ? part : 'variable' in part ? this.inputs.environment[part.variable] : undefined,
    );
    return values.every((value) => typeof value === 'string') ? values.join('') : undefined;
  }

  private candidatesFor(link: ModuleLink): string[] {
    if (link.kind !== 'module') {
      const path = this.includedPathOf(link);
      return path === undefined ? [] : [resolve(dirname(this.file), path)];
    }
    const [outermost] = link.inside;
    const startsBesideFile = outermost ? outermost.folder !== outermost.name : link.path !== undefined;
    const folder = resolve(
      startsBesideFile ? dirname(this.file) : this.moduleFolder,
      ...link.inside.map((module) => module.folder),
    );
    return link.path === undefined
      ? [join(folder, `${link.name}.rs`), join(folder, link.name, 'mod.rs')]
      : [resolve(folder, link.path)];
  }

  private follow(link: ModuleLink): ModuleFile[] {
    const candidates = this.candidatesFor(link);
    if (candidates.length === 0) return [];
    const file = candidates.find((candidate) => this.inputs.exists(candidate));
    const subject = link.kind === 'module' ? `module \`${link.name}\`` : `the included \`${link.name}\``;
    if (file !== undefined && !this.liesUnder(file, link)) return [new ModuleFile(this.inputs, file, this, link)];
    if (!link.isOptional) {
      const tried = candidates.map((candidate) => relative(dirname(this.file), candidate)).join(' or ');
      const reason = file
        ? `${subject} leads back to a file that holds it`
        : `${subject} has no file: expected ${tried}`;
      this.missing.push({ file: this.file, reason });
    }
    return [];
  }

  /** Whether following the link would close a cycle. A loop of symbolic links repeats the file's name. */
  private liesUnder(file: string, link: ModuleLink): boolean {
    if (link.kind === 'documentation') return false;
    const isSame =
      basename(file) === basename(this.file) && (file === this.file || realPathOf(file) === realPathOf(this.file));
    return isSame || (this.parent?.liesUnder(file, link) ?? false);
  }
}
