import {
  asMethodCall,
  boundsOn,
  signatureOf,
  type Callee,
  type Def,
  type Fallback,
  type Ty,
} from '../../semantics/facade';
import { tailOf, type SyntaxNode } from '../../syntax/node';
import type { Source } from '../../syntax/source';
import { insert, replace, wrap, type TextEdit } from '../../syntax/text';
import type { Fix } from '../declaration';
import { automatic, type LintContext } from '../lint';
import { walkBody } from './nodes';

/** Edits that say `()` at a node, so that nothing is left to fall back. */
export interface Annotation {
  readonly at: SyntaxNode;
  readonly edits: readonly TextEdit[];
  readonly minRust?: string;
}

/** From then on, a function with an `impl Trait` argument takes a turbofish. */
const TURBOFISH_BESIDE_IMPL = '1.63';

/** Whether an argument can tell what the generic parameter is. */
function followsFromArguments({ def }: Callee, parameter: Def): boolean {
  const inBounds = boundsOn(def).predicates.flatMap(({ bound }) => [
    ...bound.args,
    ...bound.bindings.map(([, type]) => type),
  ]);
  const types = [...(def.is('function') ? signatureOf(def).parameters : []), ...inBounds];
  return types.some((type) => type.some((part) => part.def === parameter));
}

function turbofish(node: SyntaxNode, { type, body }: Fallback): Annotation | undefined {
  const callee = body.callees.get(node);
  if (!callee?.def.is('function')) return undefined;
  const parameters = callee.def.parameters.filter(({ name }) => !name.includes('#'));
  const position = parameters.findIndex(
    (parameter) => callee.substitution.get(parameter)?.resolved === type && !followsFromArguments(callee, parameter),
  );
  if (position < 0) return undefined;
  const written = asMethodCall(node) ? node.children[0] : node;
  const given = written.get('type_arguments')?.children.filter((argument) => argument.kind !== 'lifetime');
  if (given) return given[position]?.word === '_' ? { at: node, edits: [replace(given[position], '()')] } : undefined;
  if (parameters.some(({ kind }) => kind === 'constParameter')) return undefined;
  const list = parameters.map((_, index) => (index === position ? '()' : '_')).join(', ');
  const minRust = parameters.length < callee.def.parameters.length ? TURBOFISH_BESIDE_IMPL : undefined;
  return { at: node, edits: [insert(written.end, `::<${list}>`)], minRust };
}

/** A macro that gives several statements cannot stand where an expression must. */
function isOneExpression(node: SyntaxNode, { semantics }: LintContext): boolean {
  const content = node.kind === 'macro_invocation' ? semantics.contentOf(node) : undefined;
  return content?.kind !== 'expansion' || content.roots.every((root) => root.children.length === 1 && tailOf(root));
}

function declaration(node: SyntaxNode, { type }: Fallback, cx: LintContext): TextEdit[] | undefined {
  const hasIt = (part: SyntaxNode | undefined): boolean => part !== undefined && cx.semantics.typeOf(part) === type;
  if (node.kind === 'let_declaration') {
    const [pattern, annotation, value] = node.getEach('pattern', 'type', 'value');
    if (!hasIt(value) && !hasIt(pattern)) return undefined;
    return [annotation ? replace(annotation, '()') : insert(pattern!.end, ': ()')];
  }
  if (node.kind === 'closure_expression') {
    const code = node.get('body')!;
    if (node.peek('return_type') || cx.semantics.typeOf(node).args.at(-1)?.resolved !== type) return undefined;
    return code.kind === 'block' && code.word === '{' ? [insert(code.start, '-> () ')] : wrap(code, '-> () { ', ' }');
  }
  const [value] = node.children;
  if (node.kind !== 'expression_statement' || !value || node.last === value.last) return undefined;
  if (value.kind === 'assignment_expression' && value.word === '_' && hasIt(value.get('right')))
    return [replace(value.children[0], 'let ()')];
  return hasIt(value) && isOneExpression(value, cx) ? [insert(value.start, 'let () = ')] : undefined;
}

/** The best place in one source to name the type: the call that makes it, or else what receives it. */
export function annotationOf(fallback: Fallback, source: Source, cx: LintContext): Annotation | undefined {
  let inCall: Annotation | undefined;
  let inDeclaration: Annotation | undefined;
  walkBody(cx.semantics.ownerOf(fallback.value).get('body')!, cx.semantics, (node) => {
    if (node.source !== source) return;
    inCall ??= turbofish(node, fallback);
    const edits = inDeclaration ? undefined : declaration(node, fallback, cx);
    if (edits) inDeclaration = { at: node, edits };
  });
  return inCall ?? inDeclaration;
}

export function nameUnit(annotations: readonly Annotation[]): { fixes: Fix[]; fixAt?: SyntaxNode } {
  if (annotations.length === 0) return { fixes: [] };
  const minRust = annotations.find((annotation) => annotation.minRust)?.minRust;
  const edits = annotations.flatMap((annotation) => annotation.edits);
  return {
    fixes: [automatic('Say that the type is `()`', edits, minRust ? { minRust } : {})],
    fixAt: annotations[0].at,
  };
}

/** One for each type. */
export function distinct(fallbacks: readonly Fallback[]): Fallback[] {
  const types: Ty[] = fallbacks.map(({ type }) => type);
  return fallbacks.filter(({ type }, index) => types.indexOf(type) === index);
}
