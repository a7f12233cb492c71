import {
  callOn,
  homeOf,
  isBorrowedOutOf,
  isOwnCrate,
  isPointedIntoOutOf,
  verdictOn,
  VERDICTS,
  type EarlyDrop,
  type Event,
  type Local,
  type Ownership,
} from '../../semantics/facade';
import { authorOf } from '../../syntax/macros/expansion';
import type { SyntaxNode } from '../../syntax/node';
import type { Certainty } from '../declaration';
import { reportUndecided, type LintContext, type ReportDetails } from '../lint';
import { quoted } from '../written';

/** A temporary whose earlier drop in edition 2024 shows. */
export interface Change {
  readonly drop: EarlyDrop;
  readonly temporary: Local;
  /** What it now comes before. Absent where it is still borrowed, so that the code stops compiling. */
  readonly overtaken?: Event;
  /** It is not borrowed but pointed into, so the code still compiles. */
  readonly dangles?: boolean;
  readonly certainty: Certainty;
}

/** The edition of the code that wrote the node's first token, which decides the rules for it. */
export const editionOf = (node: SyntaxNode): number => authorOf(node.source, node.first).edition;

/** What a dependency's macro writes keeps that dependency's edition. The workspace's own move together. */
export function changesEdition(node: SyntaxNode, { semantics }: LintContext): boolean {
  const home = homeOf(node.source, node.first);
  return !home || isOwnCrate(semantics, home);
}

/** Whether a macro was handed the temporary, and made the other value itself. */
function isMacrosOwnValue(other: SyntaxNode, temporary: SyntaxNode): boolean {
  const [author, otherAuthor] = [temporary, other].map(({ source, first }) => authorOf(source, first));
  return author !== temporary.source && author !== otherAuthor;
}

/** The node, or the call of the macro that wrote it if that is all that the reader of `site` sees. */
function asSeenFrom(site: SyntaxNode, node: SyntaxNode): SyntaxNode {
  const isSeen = ({ source, first }: SyntaxNode): boolean =>
    source === site.source || authorOf(source, first) === site.source;
  let seen: SyntaxNode | undefined = node;
  while (seen && !isSeen(seen)) seen = seen.closest('macro_invocation');
  return seen && site.holds(seen) ? seen : node;
}

/** The worst first, and undecided ones only if there is no other. `site` is the block or the `if`. */
export function changesAmong(ownership: Ownership, drops: readonly EarlyDrop[], site: SyntaxNode): Change[] {
  const borrowed = new Map<Local, Change>();
  const reordered: Change[] = [];
  for (const drop of drops) {
    for (const event of drop.temporaries) {
      const temporary = event.local;
      for (const dangles of [false, true]) {
        const outlives = dangles ? isPointedIntoOutOf : isBorrowedOutOf;
        const answer = borrowed.has(temporary) ? 'no' : outlives(ownership, temporary, site);
        if (answer !== 'no')
          borrowed.set(temporary, { drop, temporary, dangles, certainty: answer === 'yes' ? 'certain' : 'possible' });
      }
      for (const overtaken of drop.between) {
        const verdict = verdictOn(ownership, event, overtaken);
        if (verdict === 'harmless') continue;
        // A macro's own bookkeeping is no concern of its callers, who could not reorder it anyway.
        const isForeign = overtaken.local && isMacrosOwnValue(overtaken.node, temporary.node);
        reordered.push({
          drop,
          temporary,
          overtaken,
          certainty: isForeign && verdict === 'certain' ? 'possible' : verdict,
        });
      }
    }
  }
  const all = [...borrowed.values(), ...reordered];
  const decided = all.filter(({ certainty }) => certainty !== 'undecided');
  const rank = ({ certainty }: Change): number => VERDICTS.indexOf(certainty);
  return decided.length > 0 ? decided.sort((a, b) => rank(a) - rank(b)) : all;
}

/**
 * The temporary for which rustc would rewrite an `if let`, or has rewritten it to this `match`. It passes over what `?`
 * and inner matches keep, and over a receiver that is dereferenced first.
 */
export function suspectedByRustc(
  ownership: Ownership,
  link: SyntaxNode,
  drops: readonly EarlyDrop[],
): Local | undefined {
  const isSeen = ({ node, access }: Local): boolean => {
    if (!access) return false;
    const { steps, context, place } = access;
    if (place === node && steps.length > 0 && callOn(place)) return false;
    return context !== 'match' || steps.length > 0 || place.parent === (link.get('condition') ?? link);
  };
  const locals = drops.flatMap(({ temporaries }) => temporaries.map(({ local }) => local));
  return locals.find((local) => isSeen(local) && ownership.destructorOf(local.type).isSuspect);
}

export function reportUnknownValue(cx: LintContext, at: SyntaxNode, { temporary, overtaken }: Change): void {
  const order = `${quoted(temporary.node)} is dropped before ${quoted(overtaken!.node)} in edition 2024`;
  reportUndecided(cx, at, `${order}, and what one of them does is unknown`, 'behavior');
}

/** `end` names the new point of the drop, as in "at the end of this block". */
export function describe(
  { temporary, overtaken, dangles, certainty }: Change,
  site: SyntaxNode,
  end: string,
): ReportDetails {
  const name = quoted(temporary.node);
  const first = { at: temporary.node, message: `edition 2024 drops this temporary ${end}` };
  if (dangles) {
    return {
      message: `${name} is dropped ${end} in edition 2024, so the pointer into it ${certainty === 'certain' ? 'dangles' : 'may dangle'}`,
      impact: 'behavior',
      certainty,
      related: [first, { at: site, message: 'this value points into it' }],
    };
  }
  if (!overtaken) {
    return {
      message: `${name} is dropped ${end} in edition 2024, while it ${certainty === 'certain' ? 'is' : 'may be'} still borrowed`,
      impact: 'error',
      certainty,
      related: [first, { at: site, message: 'this value borrows from it' }],
    };
  }
  const at = asSeenFrom(site, overtaken.node);
  const other = quoted(at);
  const [event, note] = overtaken.local ? [other, 'is dropped'] : [`${other} runs`, 'runs'];
  return {
    message: `${name} is dropped before ${event} in edition 2024, and no longer after`,
    impact: 'behavior',
    certainty,
    related: [first, { at, message: `today this ${note} first` }],
  };
}
