import { lookup, type Def } from '../../semantics/facade';
import { expansionOf } from '../../syntax/macros/expansion';
import { kindSet, type SyntaxNode } from '../../syntax/node';
import { applyEdits, insert, replace, wrap, type TextEdit } from '../../syntax/text';
import type { Fix } from '../declaration';
import { automatic, review, type LintContext } from '../lint';
import { writtenText } from '../written';

const BOUND_LISTS = kindSet('abstract_type', 'bounded_type');
const TAKES_BOUNDS = kindSet('abstract_type', 'dynamic_type');
/** Their last type cannot have a `+` in it. */
const BINDS_TIGHTER = kindSet('reference_type', 'pointer_type', 'function_type');

/** Each `impl A + B` in a type, as a whole. */
export function implTraitsIn(node: SyntaxNode, found: SyntaxNode[] = []): SyntaxNode[] {
  const isPartOfLarger = node.parent?.kind === 'bounded_type' && node.parent.first === node.first;
  if (node.word === 'impl' && BOUND_LISTS.has(node.kind) && !isPartOfLarger) found.push(node);
  for (const child of node.children) implTraitsIn(child, found);
  return found;
}

function freshNames(count: number, fn: Def, item: SyntaxNode): string[] {
  const candidates = [...'TUVWXYZ', ...Array.from({ length: count }, (_, index) => `T${index + 1}`)];
  return candidates.filter((name) => lookup(fn, name, 'type').length === 0 && !item.hasWord(name)).slice(0, count);
}

function withTypeParentheses(type: SyntaxNode): SyntaxNode {
  const { parent } = type;
  return parent?.kind === 'tuple_type' && parent.last === type.last + 1 && parent.children.length === 1 ? parent : type;
}

/** `use<…>` must list every type parameter, so each `impl Trait` argument has to get a name. */
function nameArguments(node: SyntaxNode, fn: Def): { names: string[]; edits: TextEdit[] } | undefined {
  const all = implTraitsIn(node.get('parameters')!);
  const names = freshNames(all.length, fn, node);
  if (all.length === 0) return { names, edits: [] };
  const holderOf = (argument: SyntaxNode): SyntaxNode | undefined =>
    all.findLast((other) => other !== argument && other.holds(argument));
  const namingIn = (holder: SyntaxNode | undefined): TextEdit[] =>
    all.flatMap((argument, index) =>
      holderOf(argument) === holder ? replace(withTypeParentheses(argument), names[index]) : [],
    );
  const bounds = all.map((argument) => {
    const nested = namingIn(argument).map((edit) => ({
      ...edit,
      start: edit.start - argument.start,
      end: edit.end - argument.start,
    }));
    if (nested.length === 0) return writtenText(argument);
    return expansionOf(argument.source) ? undefined : applyEdits(argument.text, nested);
  });
  if (names.length < all.length || bounds.includes(undefined)) return undefined;
  const declared = names.map((name, index) => `${name}: ${bounds[index]!.replace(/^impl\s*/, '')}`).join(', ');
  const last = node.get('type_parameters')?.children.at(-1);
  const edits = namingIn(undefined);
  return {
    names,
    edits: [last ? insert(last.end, `, ${declared}`) : insert(node.get('name')!.end, `<${declared}>`), ...edits],
  };
}

/** A call that gives the type arguments would have to give the new ones too. */
function mayBeCalledWithTurbofish(fn: Def, cx: LintContext): boolean {
  if (fn.parameters.every(({ name }) => name.includes('#'))) return false;
  const { crate } = cx.semantics;
  const isPublic = fn.is('function') && fn.item.visibility === 'public' && crate.files.target?.kind === 'lib';
  if (isPublic) return true;
  return crate
    .sourcesMentioning(fn.name)
    .some(({ tokens }) =>
      tokens.indicesOf(fn.name).some((at) => tokens.words[at + 1] === '::' && tokens.words[at + 2]?.[0] === '<'),
    );
}

/** In `impl Fn() -> &dyn Debug`, the `&dyn Debug`: a bound that is added would go to its `dyn`. */
function openEndedResultOf(opaque: SyntaxNode): SyntaxNode | undefined {
  let result: SyntaxNode | undefined;
  for (let part = opaque.children.at(-1); part?.last === opaque.last; part = part.children.at(-1)) {
    if (part.field === 'return_type') result ??= part;
    if (result && TAKES_BOUNDS.has(part.kind)) return result;
  }
  return undefined;
}

export function preciseCapture(
  opaque: SyntaxNode,
  node: SyntaxNode,
  fn: Def,
  lifetimes: string[],
  cx: LintContext,
): Fix[] {
  const named = nameArguments(node, fn);
  if (!named) return [];
  const declared = [...(fn.owner?.parameters ?? []), ...fn.parameters]
    .map(({ name }) => name)
    .filter((name) => !name.includes('#'));
  const bound = `use<${[...lifetimes, ...declared, ...named.names].join(', ')}>`;
  const needsParentheses = BINDS_TIGHTER.has(opaque.parent!.kind);
  const added = opaque.source.tokens.words[opaque.last] === '+' ? ` ${bound}` : ` + ${bound}`;
  const result = openEndedResultOf(opaque);
  const edits = [
    ...(result ? wrap(result, '(', ')') : []),
    ...(needsParentheses ? wrap(opaque, '(', `${added})`) : [insert(opaque.end, added)]),
  ];
  // In a macro, the parameters may be arguments whose names differ from call to call.
  const isSure = (named.names.length === 0 || !mayBeCalledWithTurbofish(fn, cx)) && !bound.includes('$');
  return [(isSure ? automatic : review)(`Add \`+ ${bound}\``, [...named.edits, ...edits], { minRust: '1.82' })];
}
