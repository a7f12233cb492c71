// Rewrites a listing so that two ways to say one thing read alike.

import type { Line, Listing } from './listing';
import { closingBracket, splitList } from './mir-text';

const SAVED_LOCAL = /\(\(\(\*(?:_\d+|\(_1\.0: [^]*?\))\) as variant#(\d+)\)\.(\d+): /;

/** Gives out the number of a local that rustc has not used. */
function freshLocal({ types }: Listing, type: string): string {
  const local = `_${1_000_000 + types.size}`;
  types.set(local, type);
  return local;
}

/** What lives across an `await` is kept in a field of the future. Which values do depends on where they are dropped. */
function restoreSavedLocals(listing: Listing): void {
  const locals = new Map<string, string>();
  const restored = (code: string): string => {
    for (let match; (match = SAVED_LOCAL.exec(code));) {
      const [field, typeStart] = [`${match[1]}.${match[2]}`, match.index + match[0].length];
      const end = closingBracket(code, typeStart);
      if (!locals.has(field)) locals.set(field, freshLocal(listing, code.slice(typeStart, end)));
      code = code.slice(0, match.index) + locals.get(field) + code.slice(end + 1);
    }
    return code;
  };
  for (const lines of listing.blocks.values()) for (const line of lines) line.code = restored(line.code);
  for (const [place, name] of [...listing.names]) {
    listing.names.set(restored(place), name);
    listing.positions.set(restored(place), listing.positions.get(place));
  }
}

/** rustc turns async code into a state machine. This turns it back into code that runs from its start to its end. */
function restoreAwaits(listing: Listing): void {
  const entry = listing.blocks.get('bb0')!;
  const dispatch = entry.at(-1)!;
  const states = new Map([...dispatch.code.matchAll(/(\d+): (bb\d+)/g)].map(([, state, block]) => [state, block]));
  dispatch.code = `goto -> ${states.get('0')}`;
  for (const lines of listing.blocks.values()) {
    const state = /^discriminant\(.*\) = (\d+)$/.exec(lines.at(-2)?.code ?? '')?.[1];
    if (state === undefined || lines.at(-1)!.code !== 'return') continue;
    lines.splice(-2, 1);
    // The states below 3 are those of a future that has not started, has returned, or has panicked.
    if (Number(state) >= 3) lines.at(-1)!.code = `yield -> ${states.get(state)}`;
  }
  restoreSavedLocals(listing);
}

const BRANCH = /^(_\d+) = <std::result::Result<.*> as std::ops::Try>::branch\((.*)\) -> \[return: (bb\d+)/;
const FROM_RESIDUAL =
  /^(_\d+) = <std::result::Result<(.*)> as std::ops::FromResidual<std::result::Result<std::convert::Infallible, (.*)>>>::from_residual\((.*)\) -> \[return: (bb\d+)/;

/** Writes `?` on a `Result` as the `match` that `try!` expands to. */
function expandQuestionMarks(listing: Listing): void {
  const { blocks, types } = listing;
  const branches = new Set<string>();
  for (const [label, lines] of [...blocks]) {
    const { code, position } = lines.at(-1)!;
    const linesOf = (...codes: string[]): Line[] => codes.map((each) => ({ code: each, position }));
    const branch = BRANCH.exec(code);
    if (branch) {
      const [, result, operand, next] = branch;
      branches.add(result);
      types.set(result, types.get(operand.replace(/^\w+ /, '')) ?? types.get(result)!);
      lines.splice(-1, 1, ...linesOf(`${result} = ${operand}`, `goto -> ${next}`));
    }
    const exit = FROM_RESIDUAL.exec(code);
    if (!exit) continue;
    const [, result, args, cause, operand, next] = exit;
    const error = splitList(args)[1];
    const converted = freshLocal(listing, error);
    const call = `${converted} = <${error} as std::convert::From<${cause}>>::from(${operand}) -> [return: ${label}e]`;
    lines.splice(-1, 1, ...linesOf(call));
    const wrapped = `${result} = std::result::Result::<${args}>::Err(move ${converted})`;
    blocks.set(`${label}e`, linesOf(wrapped, `goto -> ${next}`));
  }
  if (branches.size === 0) return;
  for (const line of [...blocks.values()].flat())
    line.code = line.code.replace(/\((_\d+) as (Continue|Break)\)/g, (whole, local: string, variant: string) =>
      branches.has(local) ? `(${local} as ${variant === 'Break' ? 'Err' : 'Ok'})` : whole,
    );
}

export const isAsync = ({ types }: Listing): boolean =>
  /^std::pin::Pin<&mut \{(?:async|static|coroutine|gen)\b/.test(types.get('_1') ?? '');

export function desugar(listing: Listing): void {
  if (isAsync(listing) && listing.blocks.get('bb0')!.at(-1)!.code.startsWith('switchInt(')) restoreAwaits(listing);
  expandQuestionMarks(listing);
}
