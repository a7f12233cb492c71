import {
  blockEndingIn,
  holdsLifetime,
  isBraceless,
  isKnown,
  isStdMacroCall,
  usesOf,
  type EarlyDrop,
  type Local,
  type Ownership,
} from '../../semantics/facade';
import { hasModifier, tailOf, type SyntaxNode } from '../../syntax/node';
import { contains, insert, replace, type TextEdit } from '../../syntax/text';
import type { Fix } from '../declaration';
import { layoutAt } from '../written';
import type { Change } from './early-drops';
import { hoistingUpTo, type Hoisted } from './hoisting';
import { loosenBlock } from './loosen-block';
import { LINE_BREAK, needsParenthesesAsTail, WrittenRegion } from './written-region';

const TITLE = 'Bind the temporary so that it lives as long as before';

type Kept = Hoisted & { readonly local: Local };

const declarationOf = ({ name, isMutable }: Hoisted): string => `let ${isMutable ? 'mut ' : ''}${name}`;

/** What goes between two statements at a place. */
function separatorAt(region: WrittenRegion, node: SyntaxNode): string {
  const { startsLine, lineEnd, indent } = layoutAt(region.at(node));
  return startsLine ? lineEnd + indent : ' ';
}

/** Gives each part a statement before the tail, and puts its name in its place. */
function assignments(region: WrittenRegion, tail: SyntaxNode, parts: readonly Hoisted[]): TextEdit {
  const places = parts.map(({ node }) => region.at(node));
  // Inner parts come first, so these are the parts so far that no later one holds.
  let outermost: TextEdit[] = [];
  const statements = parts.map((part, index) => {
    const place = places[index];
    const value = region.edited(place, outermost);
    outermost = [...outermost.filter((inner) => !contains(place, inner)), replace(place, part.name)];
    return `${part.local ? part.name : declarationOf(part)} = ${value};`;
  });
  const head = { start: region.at(tail).start, end: Math.max(...places.map(({ end }) => end)) };
  // A chain that went on in the next line goes on right after the name.
  const end = head.end + (/^\s+(?=\.\w)/.exec(region.text.slice(head.end, region.at(tail).end))?.[0].length ?? 0);
  return replace({ ...head, end }, [...statements, region.edited(head, outermost)].join(separatorAt(region, tail)));
}

/** Declares the variables before a statement, above the attributes and comments that belong to it. */
function declarations(region: WrittenRegion, statement: SyntaxNode, kept: readonly Hoisted[], note: string): TextEdit {
  const { tokens, text } = region;
  const separator = separatorAt(region, statement);
  const lines = kept.map((part) => `${declarationOf(part)};`);
  let first = tokens.indexAt(region.at(statement).start);
  while (tokens.words[first - 1] === ']' && tokens.words[tokens.partners[first - 1] - 1] === '#')
    first = tokens.partners[first - 1] - 1;
  if (separator === ' ') return insert(tokens.starts[first], lines.join(' ') + ' ');
  const above = /\n\s*(?=\/\/)/.exec(text.slice(tokens.ends[first - 1], tokens.starts[first]));
  const start = above ? tokens.ends[first - 1] + above.index + above[0].length : tokens.starts[first];
  return insert(Math.max(start, region.place.start), lines.join(separator) + note + separator);
}

/** The outermost block that ends in this one, and whose locals the temporaries outlive. */
function outermostBlock(block: SyntaxNode, scope: SyntaxNode): SyntaxNode {
  const node = block.parent?.kind === 'unsafe_block' ? block.parent : block;
  const outer = node === scope || block === scope ? undefined : blockEndingIn(node);
  return outer && !isBraceless(outer) ? outermostBlock(outer, scope) : block;
}

/** The first statement that may declare something with a destructor; else the last, which is the tail. */
function firstOwnerIn(block: SyntaxNode, ownership: Ownership): SyntaxNode {
  const mayOwn = (binding: SyntaxNode): boolean => {
    const type = ownership.semantics.typeOf(binding);
    return type.some((part) => part.isUnknown || part.kind === 'reference') || ownership.destructorOf(type).runs;
  };
  const { locals } = ownership.semantics;
  return block.children.find((statement) => locals.declaredBy(statement).some(mayOwn)) ?? block.children.at(-1)!;
}

const isStatement = ({ kind }: SyntaxNode): boolean => kind === 'let_declaration' || kind === 'expression_statement';

const hasAttribute = ({ source, first }: SyntaxNode): boolean => source.tokens.words[first - 1] === ']';

/** The statement or expression at whose end the temporaries are dropped today. */
function scopeOf({ scope: { node } }: EarlyDrop): SyntaxNode {
  const isMacroStatement = node.kind === 'macro_invocation' && node.parent?.kind === 'expression_statement';
  return isMacroStatement && !blockEndingIn(node) ? node.parent! : node;
}

function isInAsyncCode(node: SyntaxNode): boolean {
  const owner = node.closest('async_block', 'closure_expression', 'function_item');
  return owner?.kind === 'function_item' ? hasModifier(owner, 'async') : owner?.word === 'async';
}

/** Declares the variables before the statement, and drops them after it unless they only hold memory. */
function aroundStatement(
  ownership: Ownership,
  region: WrittenRegion,
  statement: SyntaxNode,
  kept: readonly Kept[],
): TextEdit[] | undefined {
  const mustEnd = ({ local: { type } }: Kept): boolean => {
    const { runs, isSuspect } = ownership.destructorOf(type);
    return isSuspect || (runs && holdsLifetime(type));
  };
  const ending = kept.some(mustEnd) ? kept.filter(({ local }) => ownership.destructorOf(local.type).runs) : [];
  const isWhole = ({ node }: Kept): boolean => usesOf(ownership, node).every(({ mode }) => mode !== 'move');
  if (hasAttribute(statement) || !ending.every(isWhole)) return undefined;
  const drops = ending.toReversed().map(({ name }) => `${separatorAt(region, statement)}drop(${name});`);
  return [
    declarations(region, statement, kept, ''),
    ...(drops.length > 0 ? [insert(region.place.end, drops.join(''))] : []),
  ];
}

/** Gives an expression that has no block of its own, such as a match arm, one that declares the variables. */
function inNewBlock(region: WrittenRegion, scope: SyntaxNode, kept: readonly Kept[], assigned: TextEdit): TextEdit {
  const { place } = region;
  const declared = kept.map((part) => `${declarationOf(part)};`);
  const edited = region.edited(place, [assigned]);
  const code = needsParenthesesAsTail(scope) ? `(${edited})` : edited;
  const { isMultiline, lineEnd, indent, step } = layoutAt(place);
  if (!isMultiline) return replace(place, `{ ${declared.join(' ')} ${code} }`);
  const line = lineEnd + indent + step;
  const indented = region.hasMultilineString(place) ? code : code.replace(LINE_BREAK, `\n${step}`);
  return replace(place, `{${line}${[...declared, indented].join(line)}${lineEnd}${indent}}`);
}

/**
 * Variables are dropped in the reverse order of their declarations, whenever they are assigned. So one that is declared
 * early and assigned in the tail is dropped where the temporary was.
 */
export function bindTemporaries(ownership: Ownership, block: SyntaxNode, changes: readonly Change[]): Fix[] {
  const drops = changes.map((change) => change.drop);
  const drop = drops.reduce((a, b) => (b.temporaries.length > a.temporaries.length ? b : a));
  const temporaries = drop.temporaries.map(({ local }) => local);
  const isObservable = ({ kind, type }: Local): boolean => kind === 'temporary' && ownership.isObservable(type);
  const isChanged = (local: Local): boolean => changes.some(({ temporary }) => temporary === local);
  const last = drop.temporaries.findLast(({ local, effects }) => effects!.some(isKnown) || isChanged(local))!.local;
  const [tail, scope] = [tailOf(block)!, scopeOf(drop)];
  if (hasAttribute(tail)) return [];

  const nearest = outermostBlock(block, scope);
  const staysInside = changes.every(({ overtaken }) => nearest.holds(overtaken?.node) && overtaken!.node !== nearest);
  const simple = staysInside ? [] : loosenBlock(block, temporaries);
  // `format_args!` has temporaries of its own, which cannot be named, and a macro cannot declare one for its caller.
  const cannotBind =
    isStdMacroCall(ownership.semantics, tail, 'format_args') || scope.parent?.kind === 'macro_definition';
  if (simple.length > 0 || (!staysInside && cannotBind)) return simple;

  const home = staysInside ? nearest : scope.kind === 'block' ? scope : undefined;
  const { parts, isSafe } = hoistingUpTo(ownership, tail, temporaries, last, home ? '' : 'held_');
  const kept = parts.filter((part): part is Kept => part.local !== undefined);
  if (parts.some(({ node }) => node.source !== tail.source)) return [];
  const isBeforeStatement = !home && isStatement(scope);
  const isKeptObservable = kept.some(({ local }) => isObservable(local));
  const { locals } = drop.scope;
  // The scope's other temporaries stay what they are, and must not change places with the variables.
  const isDisturbed = (local: Local, index: number): boolean => {
    if (temporaries.includes(local)) return false;
    if (parts.some(({ node }) => node.holds(local.node))) return true;
    const isEarlier = index < locals.indexOf(last);
    return (
      isKeptObservable &&
      isObservable(local) &&
      (isBeforeStatement ? isEarlier : !isEarlier && (home ?? scope).holds(local.node))
    );
  };
  const mayHinderSend =
    isBeforeStatement &&
    isInAsyncCode(scope) &&
    kept.some(({ local }) => ownership.solver.implements(local.type, 'marker::Send') !== 'yes');
  const edit = (region: WrittenRegion): TextEdit[] | undefined => {
    const assigned = assignments(region, tail, parts);
    const note = isKeptObservable ? ' // Declared first, so that it is dropped last.' : '';
    if (home) return [declarations(region, firstOwnerIn(home, ownership), kept, note), assigned];
    const around = isBeforeStatement ? aroundStatement(ownership, region, scope, kept) : undefined;
    if (around) return [...around, assigned];
    return scope.kind === 'let_declaration' ? undefined : [inNewBlock(region, scope, kept, assigned)];
  };
  const isSure = isSafe && !mayHinderSend && !locals.some(isDisturbed);
  return WrittenRegion.fix(TITLE, home ?? scope, edit, isSure);
}
