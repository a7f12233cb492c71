import { firstAttributeBefore } from '../../server/src/syntax/attributes/attributes';
import { cfgHoldsAt } from '../../server/src/syntax/attributes/cfg';
import { tokenize } from '../../server/src/syntax/tokens/lexer';
import { afterFragment } from '../../server/src/syntax/macros/fragments';
import { applyEdits, insert, remove, replace, type TextEdit } from '../../server/src/syntax/text';
import type { Tokens } from '../../server/src/syntax/tokens/tokens';

const SETTINGS = new Set(
  `unix target_family=unix target_os=linux target_env=gnu target_arch=x86_64 target_pointer_width=64
  target_endian=little target_vendor=unknown target_thread_local panic=unwind true`.split(/\s+/),
);

function holds(tokens: Tokens, at: number): boolean {
  // A condition with a macro's variable in it cannot be told here.
  return (
    cfgHoldsAt(tokens, at, (option) => (/^target_has_|\$/.test(option) ? undefined : SETTINGS.has(option))) !== false
  );
}

/** A private `macro` as the `macro_rules!` that the analysis can expand. */
function asMacroRules(tokens: Tokens, at: number): TextEdit[] {
  const keyword = replace(tokens.span(at), 'macro_rules!');
  if (tokens.opens(at + 2, '{')) return [keyword];
  const body = tokens.after(at + 2);
  return [
    keyword,
    insert(tokens.starts[at + 2], '{'),
    insert(tokens.starts[body], '=>'),
    insert(tokens.ends[tokens.partners[body]], '}'),
  ];
}

/** Keeps the first arm of a `cfg_select!` that holds. */
function selectArm(tokens: Tokens, open: number): TextEdit[] {
  const edits: TextEdit[] = [];
  let isChosen = false;
  for (let from = open + 1, at = from; at < tokens.partners[open]; at = tokens.after(at)) {
    if (tokens.words[at] !== '=>') continue;
    const takes: boolean = !isChosen && (tokens.words[from] === '_' || holds(tokens, from));
    if (!tokens.opens(at + 1, '{')) {
      // An arm with no braces is taken only where it is one word, such as a primitive type.
      if (tokens.words[at + 2] !== ',') return [];
      if (takes) return [replace(tokens.span(open - 2, tokens.partners[open]), tokens.textOf(at + 1))];
      from = at + 3;
      continue;
    }
    if (!takes) edits.push(replace(tokens.span(at + 1, tokens.partners[at + 1]), '{}'));
    isChosen ||= takes;
    from = tokens.after(at + 1) + (tokens.words[tokens.after(at + 1)] === ',' ? 1 : 0);
  }
  return edits;
}

/**
 * The text with the items for other platforms taken out. The library's private parts differ for each, and as
 * alternatives they would make `File` and `Mutex` unknown. The public `std::os::windows` stays.
 */
export function linuxSource(text: string): string {
  const tokens = tokenize(text);
  const edits: TextEdit[] = [];
  for (let at = 0; at < tokens.count; at++) {
    if (tokens.words[at] === 'cfg_select' && tokens.isMacroCall(at)) edits.push(...selectArm(tokens, at + 2));
    // `std` is `no_std`, yet imports its own prelude, with `Vec`, `String` and `Box`.
    if (tokens.words[at] === 'no_std' && tokens.words[at - 1] === '[' && text.includes('pub mod thread;'))
      edits.push(remove(tokens.span(at - 3, at + 1)));
    const isPrivateMacro =
      tokens.words[at] === 'macro' && tokens.opens(at + 2) && !/^(pub|\))$/.test(tokens.words[at - 1]);
    if (isPrivateMacro) edits.push(...asMacroRules(tokens, at));
    if (tokens.words[at] !== '#' || tokens.words[at + 2] !== 'cfg' || !tokens.opens(at + 3)) continue;
    const end = afterFragment('item', tokens, at, tokens.count, 2024);
    if (end < 0 || /\bpub mod windows;$/.test(tokens.textOf(at, end - 1))) continue;
    const first = firstAttributeBefore(tokens, at);
    if (!holds(tokens, at + 4)) edits.push(remove(tokens.span(first, end - 1)));
  }
  let reached = 0;
  const outermost = edits
    .sort((a, b) => a.start - b.start)
    .filter((edit) => edit.start >= reached && (reached = edit.end) > 0);
  return applyEdits(text, outermost);
}
