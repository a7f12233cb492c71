import { spellType } from '../../semantics/facade';
import { unparenthesized, type SyntaxNode } from '../../syntax/node';
import { replace, wrap, type TextEdit } from '../../syntax/text';
import { automatic, defineLint, type LintContext } from '../lint';

/** The `_` of the `as *const _` that gave the receiver its type, directly or through a variable. */
function placeholderOf(receiver: SyntaxNode, cx: LintContext): SyntaxNode | undefined {
  const node = unparenthesized(receiver);
  const declaration = node.kind === 'identifier' ? cx.semantics.locals.bindingOf(node)?.parent : undefined;
  const written =
    declaration?.kind === 'let_declaration' ? (declaration.get('type') ?? declaration.get('value')) : node;
  const pointer = written?.kind === 'type_cast_expression' ? written.get('type') : written;
  const pointee = pointer?.kind === 'pointer_type' ? pointer.get('type') : undefined;
  return pointee?.word === '_' && pointee.source === receiver.source ? pointee : undefined;
}

export const tyvarBehindRawPointer = defineLint({
  name: 'tyvar_behind_raw_pointer',
  edition: 2018,
  phase: 'before-and-after',
  needs: 'types',
  guidePage: 'tyvar-behind-raw-pointer',
  summary: 'A method cannot be called on a raw pointer whose pointee is not inferred yet.',
  explanation:
    'From 2018 the compiler has to know what a raw pointer points to at the place where one of its methods is ' +
    'called. What a later line, or the operand of a cast, says about it comes too late.',
  example: {
    before: 'let p = &n as *const _;\nif p.is_null() {}',
    after: 'let p = &n as *const u8;\nif p.is_null() {}',
  },
  blindSpots: 'A pointer that has passed through code which cannot be seen.',
  visit: {
    methodCall({ call, receiver, nameNode }, cx) {
      const owner = cx.semantics.ownerOf(call);
      if (!cx.semantics.mayBeOnVaguePointer(call)) return;
      const placeholder = placeholderOf(receiver, cx);
      // On a later edition the code is refused, so a gap in our inference is the likelier cause unless the `_` shows.
      if (cx.edition > 2015 && !placeholder) return;
      const type = cx.semantics.typeOf(receiver);
      if (type.kind !== 'pointer' || owner.hasError || !cx.semantics.isOnVaguePointer(call)) return;
      const pointee = spellType(type.inner, cx.semantics.scopeOf(call));
      const cast = (): TextEdit[] => wrap(receiver, '(', ` as *${type.isMutable ? 'mut' : 'const'} ${pointee})`);
      cx.report(nameNode, {
        message: 'from edition 2018, the type behind this pointer must be known before a method is called on it',
        impact: 'error',
        fixes: pointee
          ? [automatic(`Name the pointee, \`${pointee}\``, placeholder ? [replace(placeholder, pointee)] : cast())]
          : [],
      });
    },
  },
});
