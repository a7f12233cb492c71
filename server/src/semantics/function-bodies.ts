import { unlessRefused } from '../project/files/source-store';
import { Derived } from '../query/reads';
import { LIMITS } from '../syntax/limits';
import { expandCall } from '../syntax/macros/transcriber';
import type { SyntaxNode } from '../syntax/node';
import { Source } from '../syntax/source';
import { tokenize } from '../syntax/tokens/lexer';
import type { Crate } from './names/crate';
import { Def, type Scope } from './names/def';
import { definitionOf } from './names/macro-reach';
import { SourceCrate } from './names/source-crate';
import { Semantics } from './semantics';
import { DependencyOutline } from './summaries/dependency-outline';
import { bodiesIn, type FunctionAddress } from './summaries/function-texts';
import { itemsIn, membersOf } from './summaries/splitter';
import type { Item, MacroCallItem } from './summaries/summary';
import { FOUNDATION } from './summaries/topics';
import { declaredTypeOf } from './types/lowering';

/** A function that is parsed apart from its file. Its names are looked up from where it is declared. */
export class FunctionBody extends Semantics {
  constructor(
    private readonly def: Def,
    readonly item: SyntaxNode,
  ) {
    super(def.crate as SourceCrate, def.scope);
  }

  override scopeOf(node: SyntaxNode): Scope {
    return node === this.item ? this.def.parent! : super.scopeOf(node);
  }
}

const headerOf = (def: Def | undefined): string => (def && 'text' in def.declared ? def.declared.text : '');
const wordsOf = (def: Def | undefined): readonly string[] => tokenize(headerOf(def)).words;

/** The name of the function or module that the item stands in. */
function surroundingName({ scope }: Def): string {
  let around: Scope | undefined = scope;
  while (around && !(around instanceof Def) && around.isBlock) around = around.parent;
  return around?.name ?? '';
}

function writtenBodies(def: Def, crate: SourceCrate, address: FunctionAddress): readonly string[] {
  const { file } = def.scope.content;
  if (file === undefined) return crate.example ? bodiesIn(crate.example.source.tokens, address) : [];
  crate.read(FOUNDATION);
  if (crate.outline instanceof DependencyOutline) return crate.outline.outlineOf(file).bodiesAt(address);
  const bodies = Derived.of(() => crate.world.functionTexts.bodiesAt(file, address));
  // What is worked out from a body is kept in the crate's definitions, so they must go when it changes.
  if (bodies.read && !crate.basis.includes(bodies.read)) crate.basis.push(bodies.read);
  return bodies.use();
}

function expandedBodies(def: Def, crate: SourceCrate, address: FunctionAddress): readonly string[] {
  const { scope, owner } = def;
  const members = owner && 'members' in owner.declared ? membersOf(owner.declared) : [];
  const mayWriteIt = (call: MacroCallItem, home: Crate): boolean =>
    owner?.kind === 'impl'
      ? [owner.traitName, declaredTypeOf(owner).name].every(
          (word) => !word || crate.macros.mayImplement(word, call, scope, home),
        )
      : crate.namesDefinedBy(call, scope, home).has((owner ?? def).name);
  const callsAmong = (items: readonly Item[], home: Crate): [MacroCallItem, Crate][] =>
    items.flatMap((item) => (item.kind === 'macroCall' && mayWriteIt(item, home) ? [[item, home]] : []));
  const calls = callsAmong(scope.content.items(), crate);
  const memberCalls = members.filter((item) => item.kind === 'macroCall');
  calls.unshift(...memberCalls.map((call): [MacroCallItem, Crate] => [call, crate]));

  for (let next = 0; next < calls.length && next < LIMITS.expansionDepth; next++) {
    const [call, home] = calls[next];
    for (const macro of crate.macros.resolve(scope, call.path, home).filter(definitionOf)) {
      const written = new Source(tokenize(call.text), crate.edition);
      const tokens = expandCall(definitionOf(macro)!, written, 0, (macro.crate as SourceCrate).crateWord)?.tokens;
      if (!tokens) continue;
      const bodies = bodiesIn(tokens, next < memberCalls.length ? { ...address, ownerHeader: [] } : address);
      if (bodies.length > 0) return bodies;
      calls.push(...callsAmong(itemsIn(tokens), macro.crate!));
    }
  }
  return [];
}

/**
 * None for a function that is only declared, or whose source is not at hand; several if `cfg` alternatives look alike.
 * Keep what follows from them through `perDef`.
 */
export function bodiesOf(def: Def): FunctionBody[] {
  const { crate } = def;
  if (!(crate instanceof SourceCrate) || headerOf(def) === '') return [];
  const read = (): FunctionBody[] => {
    const address = { name: def.name, header: wordsOf(def), ownerHeader: wordsOf(def.owner), in: surroundingName(def) };
    const written = writtenBodies(def, crate, address);
    return (written.length > 0 ? written : expandedBodies(def, crate, address)).flatMap((body) => {
      const [item] = new Source(tokenize(`${headerOf(def)}\n${body}`), crate.edition).root.children;
      return item?.kind === 'function_item' ? new FunctionBody(def, item) : [];
    });
  };
  return unlessRefused(read) ?? [];
}
