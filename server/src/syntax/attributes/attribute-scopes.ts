import { takesShortcuts } from '../../query/shortcuts';
import { argumentsOf, attributesIn, firstAttributeBefore } from './attributes';
import { afterAnnotated } from '../extents/items';
import { RangeIndex } from '../search';
import type { Span } from '../text';
import type { TokenRange, Tokens } from '../tokens/tokens';

export interface LintLevel {
  readonly name: string;
  /** The attribute's own name: `allow`, `expect`, `warn`, `deny` or `forbid`. */
  readonly level: string;
  /** It stands in a `cfg_attr`. */
  readonly isConditional: boolean;
  readonly allowed: boolean;
  /** By `deny` or `forbid`, always or in tests. */
  readonly isDenied?: boolean;
}

/** What the attributes around a place say, outermost first. */
export interface Surroundings {
  readonly cfgs: readonly string[];
  readonly levels: readonly LintLevel[];
}

export const NO_SURROUNDINGS: Surroundings = { cfgs: [], levels: [] };

export function joinSurroundings(outer: Surroundings, inner: Surroundings): Surroundings {
  if (inner.cfgs.length + inner.levels.length === 0) return outer;
  if (outer.cfgs.length + outer.levels.length === 0) return inner;
  return { cfgs: outer.cfgs.concat(inner.cfgs), levels: outer.levels.concat(inner.levels) };
}

interface AttributeExtent extends Span {
  readonly surroundings: Surroundings;
}

const extentOver = ({ start, end }: Span, cfgs: string[], levels: LintLevel[]): AttributeExtent => ({
  start,
  end,
  surroundings: { cfgs, levels },
});

const ALLOWS: Record<string, boolean> = { allow: true, expect: true, warn: false, deny: false, forbid: false };
/** The commonest attributes, which need not be read. */
const SAYS_NOTHING = new Set(['inline', 'derive', 'doc', 'repr', 'must_use']);

/** A predicate on one line, without comments. */
export function predicateText(tokens: Tokens, { from, to }: TokenRange): string {
  let text = '';
  for (let at = from; at < to; at++) {
    const word = tokens.textOf(at);
    if (word !== ',') text += word === '=' ? ' = ' : word;
    else if (at + 1 < to && tokens.words[at + 1] !== ')') text += ', ';
  }
  return text;
}

/** The branches of `if #[cfg(a)] {…} else if #[cfg(b)] {…} else {…}`, as `cfg_if!` and its like spell them. */
function branchExtents(tokens: Tokens, firstIf: number): AttributeExtent[] {
  const extents: AttributeExtent[] = [];
  const refused: string[] = [];
  for (let at = firstIf; ;) {
    const bracket = tokens.words[at] === 'if' ? tokens.attributeBracket(at + 1) : -1;
    const block = bracket < 0 ? at : tokens.after(bracket);
    if (!tokens.opens(block, '{')) return extents;
    const own = bracket < 0 ? [] : [predicateText(tokens, { from: bracket + 3, to: tokens.partners[bracket] - 1 })];
    const cfg = own.map((text) => (tokens.splitGroup(bracket + 2).length > 1 ? `all(${text})` : text));
    extents.push(extentOver(tokens.span(block, tokens.partners[block]), [...refused, ...cfg], []));
    refused.push(...cfg.map((text) => `not(${text})`));
    if (tokens.words[tokens.after(block)] !== 'else') return extents;
    at = tokens.after(block) + 1;
  }
}

function extentsOf(tokens: Tokens): AttributeExtent[] {
  const extents: AttributeExtent[] = [];
  for (const hash of tokens.indicesOf('#')) {
    const bracket = tokens.attributeBracket(hash);
    if (bracket < 0) continue;
    if (tokens.words[hash - 1] === 'if' && tokens.opens(bracket + 2)) {
      if (tokens.words[hash - 2] !== 'else') extents.push(...branchExtents(tokens, hash - 1));
      continue;
    }
    if (takesShortcuts() && SAYS_NOTHING.has(tokens.words[bracket + 1]) && tokens.words[bracket + 2] !== '::') continue;
    const cfgs: string[] = [];
    const levels: LintLevel[] = [];
    for (const attribute of attributesIn(tokens, bracket)) {
      const { name, open } = attribute;
      if (name === 'cfg' && open >= 0 && !attribute.condition) {
        cfgs.push(predicateText(tokens, { from: open + 1, to: tokens.partners[open] }));
      } else if (name === 'test' || name.endsWith('::test')) cfgs.push('test');
      else if (Object.hasOwn(ALLOWS, name)) {
        const condition = attribute.condition ? predicateText(tokens, attribute.condition) : 'test';
        const isDenied = (name === 'deny' || name === 'forbid') && condition === 'test';
        const setting = {
          level: name,
          isConditional: attribute.condition !== undefined,
          allowed: ALLOWS[name],
          isDenied,
        };
        levels.push(...argumentsOf(tokens, attribute).map((lint) => ({ name: lint, ...setting })));
      }
    }
    if (cfgs.length + levels.length > 0) extents.push(extentOver(annotatedSpanOf(tokens, hash, bracket), cfgs, levels));
  }
  return extents;
}

/** What the attribute at `hash` applies to. */
export function annotatedSpanOf(tokens: Tokens, hash: number, bracket: number): Span {
  if (bracket === hash + 2) {
    const open = tokens.enclosing(hash);
    return open < 0 ? { start: 0, end: tokens.text.length + 1 } : tokens.span(open, tokens.partners[open]);
  }
  // It covers the attributes before it as well.
  return tokens.span(firstAttributeBefore(tokens, hash), afterAnnotated(tokens, tokens.after(bracket)) - 1);
}

/** The extents of a text, with the last answer: findings come in order, and neighbours mostly share it. */
interface Known {
  readonly extents: RangeIndex<AttributeExtent>;
  last: Span & { readonly surroundings: Surroundings };
}

const known = new WeakMap<Tokens, Known>();
const CHARACTERS_PER_STRETCH = 4096;

export function surroundingsAt(tokens: Tokens, offset: number): Surroundings {
  let entry = known.get(tokens);
  if (!entry) {
    const extents = new RangeIndex(extentsOf(tokens), ({ start, end }) => [start, end], CHARACTERS_PER_STRETCH);
    known.set(tokens, (entry = { extents, last: { start: 0, end: 0, surroundings: NO_SURROUNDINGS } }));
  }
  const { extents, last } = entry;
  if (last.start <= offset && offset < last.end && takesShortcuts()) return last.surroundings;
  const around: Surroundings[] = [];
  const near = extents.near(offset);
  // No extent starts or ends between these.
  let { start, end } = near;
  for (const extent of near.items) {
    if (offset < extent.start) end = Math.min(end, extent.start);
    else if (extent.end <= offset) start = Math.max(start, extent.end);
    else {
      around.push(extent.surroundings);
      start = Math.max(start, extent.start);
      end = Math.min(end, extent.end);
    }
  }
  entry.last = { start, end, surroundings: around.reduce(joinSurroundings, NO_SURROUNDINGS) };
  return entry.last.surroundings;
}
