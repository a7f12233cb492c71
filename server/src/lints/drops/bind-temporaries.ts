import { holdsLifetime } from '../../semantics/drops/borrows';
import type { EarlyDrop, Slot } from '../../semantics/drops/drop-scopes';
import type { Ownership } from '../../semantics/drops/ownership';
import { blockEndingIn, isBraceless } from '../../semantics/drops/places';
import { tailOf, type SyntaxNode } from '../../syntax/node';
import { contains, insert, replace, type Span, type TextEdit } from '../../syntax/text';
import type { Fix } from '../declaration';
import { layoutAt } from '../written';
import type { Change } from './early-drops';
import { hoistingUpTo, type Hoisted } from './hoisting';
import { WrittenRegion } from './written-region';

const TITLE = 'Bind the temporary so that it lives as long as before';

const declarationOf = ({ name, isMutable }: Hoisted): string => `let ${isMutable ? 'mut ' : ''}${name}`;

/** What goes between two statements at a place. */
function separatorAt(region: WrittenRegion, node: SyntaxNode): string {
  const { startsLine, lineEnd, indent } = layoutAt(region.at(node));
  return startsLine ? lineEnd + indent : ' ';
}

/** Gives each part a statement before the tail, and puts its name in its place. */
function assignments(region: WrittenRegion, tail: SyntaxNode, parts: readonly Hoisted[]): TextEdit {
  const places = parts.map(({ node }) => region.at(node));
  const withNames = (span: Span, count: number): string => {
    const inside = places.slice(0, count).filter((place) => contains(span, place));
    const outermost = inside.filter((place) => !inside.some((other) => other !== place && contains(other, place)));
    return region.edited(
      span,
      outermost.map((place) => replace(place, parts[places.indexOf(place)].name)),
    );
  };
  const statements = parts.map(
    (part, index) => `${part.slot ? part.name : declarationOf(part)} = ${withNames(places[index], index)};`,
  );
  const head = { start: region.at(tail).start, end: Math.max(...places.map(({ end }) => end)) };
  return replace(head, [...statements, withNames(head, parts.length)].join(separatorAt(region, tail)));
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
  const node = block.parent?.type === 'unsafe_block' ? block.parent : block;
  const outer = node === scope || block === scope ? undefined : blockEndingIn(node);
  return outer && !isBraceless(outer) ? outermostBlock(outer, scope) : block;
}

/** The first statement that may declare something with a destructor; else the last, which is the tail. */
function firstOwnerIn(block: SyntaxNode, ownership: Ownership): SyntaxNode {
  const mayOwn = (binding: SyntaxNode): boolean => {
    const type = ownership.body.typeOf(binding);
    return type.some((part) => part.isUnknown || part.kind === 'reference') || ownership.destructorOf(type).runs;
  };
  const { locals } = ownership.semantics;
  return block.children.find((statement) => locals.declaredBy(statement).some(mayOwn)) ?? block.children.at(-1)!;
}

/** `unsafe { &make() }` as an argument needs no variable: the borrow can stand outside. */
function borrowOutside(block: SyntaxNode, temporaries: readonly Slot[]): Fix[] {
  const [tail, whole] = [tailOf(block)!, block.parent?.type === 'unsafe_block' ? block.parent : block];
  const value = tail.type === 'reference_expression' && block.children.length === 1 ? tail.get('value') : undefined;
  if (!value || temporaries.length > 1 || temporaries[0].node !== value || whole.parent?.type !== 'arguments')
    return [];
  return WrittenRegion.fix('Borrow the value outside the block', whole, (region) => {
    const operator = { start: region.at(tail).start, end: region.at(value).start };
    return [insert(region.place.start, region.slice(operator)), replace(operator, '')];
  });
}

/** Other temporaries of the statement would be dropped before the variables, and not after them. */
function hasEarlierObservable(ownership: Ownership, { scope, temporaries }: EarlyDrop): boolean {
  const earlier = scope.slots.slice(0, scope.slots.indexOf(temporaries[0].slot));
  return earlier.some(({ kind, type }) => kind === 'temporary' && ownership.destructorOf(type).effect !== undefined);
}

/**
 * Variables are dropped in the reverse order of their declarations, whenever they are assigned. So one that is declared
 * early and assigned in the tail is dropped where the temporary was.
 */
export function bindTemporaries(ownership: Ownership, block: SyntaxNode, changes: readonly Change[]): Fix[] {
  const drop = changes
    .map((change) => change.drop)
    .reduce((a, b) => (b.temporaries.length > a.temporaries.length ? b : a));
  const temporaries = drop.temporaries.map(({ slot }) => slot);
  const last = temporaries.findLast((slot) => changes.some(({ temporary }) => temporary === slot))!;
  const tail = tailOf(block)!;
  const { node } = drop.scope;
  const isMacroStatement =
    node.type === 'macro_invocation' && node.parent?.type === 'expression_statement' && !blockEndingIn(node);
  const scope = isMacroStatement ? node.parent! : node;
  const { words } = tail.source.tokens;
  if (words[tail.first - 1] === ']' || last.node.source !== tail.source) return [];

  const nearest = outermostBlock(block, scope);
  const staysInside =
    changes.every(({ overtaken }) => overtaken?.slot && nearest.holds(overtaken.node) && overtaken.node !== nearest) &&
    drop.between.every(({ node, effect }) => !effect || (nearest.holds(node) && node !== nearest));
  const simple = staysInside ? [] : borrowOutside(block, temporaries);
  if (simple.length > 0) return simple;

  const home = staysInside ? nearest : scope.type === 'block' ? scope : undefined;
  const { parts, isSafe } = hoistingUpTo(ownership, tail, temporaries, last, home ? '' : 'held_');
  const kept = parts.filter(({ slot }) => slot);
  const isObservable = kept.some(({ slot }) => ownership.destructorOf(slot!.type).effect);
  const isSure = isSafe && (staysInside || !isObservable || !hasEarlierObservable(ownership, drop));
  const edit = (region: WrittenRegion): TextEdit[] | undefined => {
    const assigned = assignments(region, tail, parts);
    if (home) {
      const note = isObservable ? ' // Declared first, so that it is dropped last.' : '';
      return [declarations(region, firstOwnerIn(home, ownership), kept, note), assigned];
    }
    const { start, end } = region.place;
    if (!/^(let_declaration|expression_statement)$/.test(scope.type)) {
      const declared = kept.map((part) => `${declarationOf(part)}; `).join('');
      return [insert(start, `{ ${declared}`), assigned, insert(end, ' }')];
    }
    if (scope.source.tokens.words[scope.first - 1] === ']') return undefined;
    const mustEnd = ({ slot }: Hoisted): boolean => {
      const { runs, isSuspect } = ownership.destructorOf(slot!.type);
      return isSuspect || (runs && holdsLifetime(slot!.type));
    };
    const ending = kept.some(mustEnd) ? kept.filter(({ slot }) => ownership.destructorOf(slot!.type).runs) : [];
    if (
      ending.some(
        ({ slot }) => !/^(borrow|mutate)$/.test(slot!.access!.context) && slot!.access!.steps[0]?.kind !== 'overloaded',
      )
    )
      return undefined;
    const drops = ending.toReversed().map(({ name }) => `${separatorAt(region, scope)}drop(${name});`);
    return [
      declarations(region, scope, kept, ''),
      assigned,
      ...(drops.length > 0 ? [insert(end, drops.join(''))] : []),
    ];
  };
  return WrittenRegion.fix(TITLE, home ?? scope, edit, isSure);
}
