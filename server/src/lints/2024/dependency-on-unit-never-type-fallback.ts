import { NEVER, UNIT } from '../../semantics/types/ty';
import { automatic, defineLint } from '../lint';
import { fallbackAt, nameUnit, type Fallback } from '../shared/never-fallback';
import { walkBody } from '../shared/nodes';

/** Whether the type has a bound that `()` meets and `!` does not. */
function needsUnit({ type, body: { unsolved, solver } }: Fallback): boolean {
  const traits = unsolved.filter(({ subject }) => subject.resolved === type).map(({ bound }) => bound.trait);
  return (
    traits.some((trait) => solver.implements(NEVER, trait) === 'no') &&
    traits.every((trait) => solver.implements(UNIT, trait) !== 'no')
  );
}

export const dependencyOnUnitNeverTypeFallback = defineLint({
  name: 'dependency_on_unit_never_type_fallback',
  edition: 2024,
  needs: 'types',
  runsAfterEdition: true,
  guidePage: 'never-type-fallback',
  summary: 'A type that nothing settles falls back to `!` instead of `()`.',
  explanation:
    'In `send()?;` nothing says what the generic result is. Because `?` may return early, the compiler falls back ' +
    'to `()`, and from 2024 to `!`, which lacks most traits. The fix says `()`. The finding stands on the ' +
    'function, as in rustc, and points to each place.',
  example: { before: 'connection.send(command)?;', after: 'connection.send::<()>(command)?;' },
  blindSpots: 'A value that is kept in a named variable, and functions from a dependency that is not on disk.',
  visit: {
    function_item(node, cx) {
      const fallbacks: Fallback[] = [];
      walkBody(node.get('body')!, cx.semantics, (part) => {
        const fallback = fallbackAt(part, cx);
        if (fallback && needsUnit(fallback) && !fallbacks.some(({ type }) => type === fallback.type))
          fallbacks.push(fallback);
      });
      if (fallbacks.length === 0) return;
      const here = fallbacks.filter(({ value }) => value.source === node.source);
      const [first] = here.length > 0 ? here : fallbacks;
      cx.report(node.get('name')!, {
        message: 'this function relies on a type falling back to `()`, which is `!` from edition 2024',
        impact: 'error',
        fixes: [
          automatic(
            'Say that the type is `()`',
            (here.length > 0 ? here : [first]).flatMap((fallback) => nameUnit(fallback, cx)),
          ),
        ],
        fixAt: first.value,
        related: fallbacks.map(({ value }) => ({ at: value, message: 'nothing settles this type' })),
      });
    },
  },
});
