// Makes data/std-facts.bin from the source of the standard library: signatures, impls and fields, and no prose.
// Usage: npm run generate:std [-- path/to/library]. The default is rustup's rust-src component.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CargoProjects } from '../server/src/project/workspaces/cargo-projects';
import { FileStore, type FileError } from '../server/src/project/files/file-store';
import { Database } from '../server/src/query/database';
import type { Crate } from '../server/src/semantics/names/crate';
import type { Def } from '../server/src/semantics/names/def';
import type { Module } from '../server/src/semantics/names/module';
import { encodeFacts, FACTS_FILE, type Facts, type PlacedImpl } from '../server/src/semantics/std/facts-file';
import { BLANKET_HEAD, STD_CRATE_NAMES } from '../server/src/semantics/std/standard-library';
import { parseDeclaration } from '../server/src/semantics/summaries/summarize';
import type { Declaration, ImplItem, Item, ParsedItem } from '../server/src/semantics/summaries/summary';
import { declaredTypeOf, traitNamedBy } from '../server/src/semantics/types/lowering';
import { headOf } from '../server/src/semantics/types/ty';
import { World } from '../server/src/semantics/world';
import { assetPath } from '../server/src/syntax/assets';
import { NEWEST_EDITION } from '../server/src/syntax/edition';
import { loadParser } from '../server/src/syntax/parsing/parser';
import { linuxSource } from './std-facts/linux-source';

/** Large, and of no use to any lint. */
const LEFT_OUT =
  /^(core::(core_simd|unicode|num::imp)|std::(backtrace_rs|std_float)|proc_macro::bridge)$|::(tests?|_)$/;

const VALUES = new Set<Item['kind']>(['function', 'const', 'static']);

class LinuxFiles extends FileStore {
  override textOrError(file: string): string | FileError {
    const text = super.textOrError(file);
    return typeof text === 'string' ? linuxSource(text) : text;
  }
}

function parsed<Kind extends Item>(item: Kind): Exclude<Kind, Declaration> | ParsedItem {
  const isDeclaration = 'text' in item && item.kind !== 'macroCall';
  return isDeclaration ? parseDeclaration(item as Declaration) : (item as Exclude<Kind, Declaration>);
}

function isCallable(member: Item): boolean {
  return 'marks' in member && member.visibility === 'public' && !member.marks?.includes('unstable');
}

class Collector {
  readonly facts: Facts = {};

  collect(module: Module, path: string[]): void {
    const items: Item[] = [];
    for (const entry of module.allEntries(() => true)) {
      const item = parsed(entry.item);
      if (item.kind === 'module') {
        const [def] = module.defsOf(entry);
        const inner = [...path, item.name];
        if (!def.is('namespace') || LEFT_OUT.test(inner.join('::')) || `module ${inner.join('::')}` in this.facts)
          continue;
        items.push({ kind: 'module', name: item.name, visibility: item.visibility });
        this.collect(def.item.module, inner);
      } else if (item.kind === 'trait')
        items.push({
          ...item,
          members: module.withMacrosExpanded(item.members).map(parsed).filter(isNoUnstableMethod),
        });
      else if (!VALUES.has(item.kind) || item.visibility === 'public') items.push(item);
    }
    this.facts[`module ${path.join('::')}`] = items;
    for (const impl of module.impls(() => true))
      if (impl.is('impl') && impl.scope === module) this.collectImpl(impl, impl.item, path);
  }

  private collectImpl(impl: Def, item: ImplItem, module: string[]): void {
    const self = declaredTypeOf(impl);
    const head = self.kind === 'parameter' ? BLANKET_HEAD : headOf(self);
    if (head === undefined || self.kind === 'projection') return;
    const members = impl.scope.withMacrosExpanded(item.members).map(parsed);
    if (!item.trait) {
      const callable = members.filter(isCallable);
      const key = `inherent ${head}` as const;
      if (callable.length > 0)
        this.facts[key] = [...(this.facts[key] ?? []), { module, item: { ...item, members: callable } }];
      return;
    }
    const trait = traitNamedBy(item.trait, impl);
    if (!trait) return;
    // The signatures of the methods are the trait's.
    const placed: PlacedImpl = { module, item: { ...item, members: members.filter(({ kind }) => kind === 'alias') } };
    const byHead = this.facts[`trait ${trait.name}`] ?? {};
    this.facts[`trait ${trait.name}`] = { ...byHead, [head]: [...(byHead[head] ?? []), placed] };
  }
}

/** A user's method of the same name wins over an unstable one. */
function isNoUnstableMethod(member: Item): boolean {
  return member.kind !== 'function' || !('marks' in member) || !member.marks?.includes('unstable');
}

/** `$crate` was expanded to a name that only this run knows. */
function withCrateNames(facts: Facts, words: Map<string, string>): Facts {
  return JSON.parse(JSON.stringify(facts).replace(/__crate_\d+/g, (word) => words.get(word) ?? word));
}

async function main(): Promise<void> {
  const library =
    process.argv[2] ??
    join(execFileSync('rustc', ['--print', 'sysroot'], { encoding: 'utf8' }).trim(), 'lib/rustlib/src/rust/library');
  if (!existsSync(join(library, 'core/src/lib.rs'))) {
    throw new Error(
      `${library} does not hold the standard library: run \`rustup component add rust-src\`, or name the folder`,
    );
  }
  await loadParser();
  const files = new LinuxFiles();
  const rootOf = (name: string): string => join(library, name, 'src/lib.rs');
  const crateNamed = (name: string): ReturnType<World['crateOf']> =>
    world.crateOf(world.trees.standalone(rootOf(name), NEWEST_EDITION, undefined));
  const std = {
    crate: (name: string): Crate | undefined => (STD_CRATE_NAMES.includes(name) ? crateNamed(name) : undefined),
  };
  const world: World = new World(new Database(), files, new CargoProjects(files), std);

  const collector = new Collector();
  for (const name of STD_CRATE_NAMES) collector.collect(crateNamed(name).root, [name]);
  const bytes = encodeFacts(
    withCrateNames(collector.facts, new Map(STD_CRATE_NAMES.map((name) => [crateNamed(name).crateWord, name]))),
  );
  mkdirSync(dirname(assetPath(FACTS_FILE)), { recursive: true });
  writeFileSync(assetPath(FACTS_FILE), bytes);
  console.log(`${FACTS_FILE}: ${Object.keys(collector.facts).length} records, ${bytes.length} bytes`);
}

main().catch((error: Error) => {
  console.error(error);
  process.exitCode = 1;
});
