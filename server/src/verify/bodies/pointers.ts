// The borrow checker does not follow raw pointers, so a value that ends sooner can leave one dangling.

import type { Flow, Step } from './flow';
import { calleeIn } from './statements';
import { isProjection, partsOf, type Value } from './values';

/** A raw pointer into a value of the body. */
export interface Pointer {
  /** The value. */
  readonly owner: Value;
  /** False if it came from a function that is not `std`'s, which may point elsewhere. */
  readonly isCertain: boolean;
}

interface Loan extends Pointer {
  readonly isRaw: boolean;
}

const IS_OF_STD = /^(?:std::|<(?:std::|\[|str\b).* as std::)/;
const MAKES_POINTER = /::(?:as_(?:mut_)?ptr|as_raw\w*)$|^std::ptr::from_(?:ref|mut)\b|^<std::ptr::NonNull<.*>::from$/;
const ONLY_TAKES_ADDRESS = /^std::ptr::(?:const|mut)_ptr::.*::(?:is_null|cast\w*|addr)\b/;
const MAY_BORROW = /[&*']|NonNull</;
/** What is reached through such a value need not end with it. */
const SHARES = /[&*']|\b(?:NonNull|Arc|Rc)</;

/** The variable or temporary that a place is part of. */
const ownerOf = (place: Value): Value | undefined =>
  place.kind === 'deref' ? undefined : isProjection(place) ? ownerOf(place.parts[0]) : place;

export class Pointers {
  private readonly loans = new Map<string, Loan>();

  constructor(private readonly flow: Flow) {
    for (let known = -1; known < this.loans.size;) {
      known = this.loans.size;
      for (const step of flow.steps) {
        const loan = step.destination?.kind === 'variable' && MAY_BORROW.test(step.type ?? '') && this.loanFrom(step);
        if (loan) this.loans.set(step.destination!.text, loan);
      }
    }
  }

  /** The raw pointers that a step hands to a function, or reads or writes through. */
  usedBy({ kind, value, destination }: Step): Pointer[] {
    const passed = kind === 'call' && !ONLY_TAKES_ADDRESS.test(value.text) ? value.parts : [];
    const followed = [...partsOf(value, destination ?? value)].flatMap((part) =>
      part.kind === 'deref' ? part.parts : [],
    );
    const loans = [...passed, ...followed].flatMap((part) => this.loanIn(part) ?? []);
    return loans.filter(({ isRaw, owner }) => isRaw && !SHARES.test(this.typeOf(owner)));
  }

  private typeOf(owner: Value): string {
    const { steps, listing } = this.flow;
    const local =
      owner.kind === 'variable'
        ? owner.text
        : steps.find(({ kind, value }) => kind === 'end' && value === owner)?.local;
    return listing.types.get(local ?? '') ?? '&';
  }

  private loanIn(value: Value): Loan | undefined {
    if (value.kind === 'variable') return this.loans.get(value.text);
    if (value.kind === 'borrow') {
      const owner = ownerOf(value.parts[0]);
      // rustc lets no reference outlive the value, so a borrow that is used after its end was cast on the way.
      return owner && { owner, isCertain: true, isRaw: true };
    }
    return value.kind === 'operation' && /^\$ as [&*]/.test(value.text) ? this.loanIn(value.parts[0]) : undefined;
  }

  private loanFrom({ kind, value }: Step): Loan | undefined {
    if (kind !== 'call') return this.loanIn(value);
    const [first] = value.parts;
    const loan = first && this.loanIn(first);
    if (!loan) return undefined;
    const callee = calleeIn(value.text);
    const isFromPointer = first.kind === 'variable' && loan.isRaw;
    if (MAKES_POINTER.test(callee))
      return { ...loan, isRaw: true, isCertain: loan.isCertain && IS_OF_STD.test(callee) };
    return IS_OF_STD.test(callee) ? { ...loan, isRaw: isFromPointer } : undefined;
  }
}
