import type { SyntaxNode } from '../../syntax/node';
import { signatureOf } from '../types/declarations';
import { declaredTypeOf } from '../types/lowering';
import { UNKNOWN, variable, type Ty } from '../types/ty';
import type { BodyTypes } from './body-types';
import { inferParameter } from './partial-inference';
import { inferOwnBody } from './infer-calls';
import type { Inference } from './inference';

/** Inside its function, an `impl Trait` in the result is whatever the body gives, and has to meet the bounds. */
function revealed(cx: Inference, type: Ty, isInBound = false): Ty {
  if (type.kind !== 'opaque') return type.mapParts((part) => revealed(cx, part, isInBound));
  const hidden = variable();
  if (!isInBound) cx.result.hidden.push(hidden);
  for (const bound of type.mapParts((part) => revealed(cx, part, true)).bounds) cx.require({ subject: hidden, bound });
  return hidden;
}

/** `owner` is a function, constant or static, or else the block of a macro's arm. */
export function inferBody(cx: Inference, owner: SyntaxNode): BodyTypes {
  const def = cx.item;
  if (def?.is('function')) {
    for (const parameter of owner.get('parameters')?.children ?? []) inferParameter(cx, parameter);
    const { output } = signatureOf(def);
    inferOwnBody(cx, owner.get('body'), revealed(cx, cx.solver.normalize(output)));
  } else if (def) inferOwnBody(cx, owner.get('value'), cx.solver.normalize(declaredTypeOf(def)));
  else inferOwnBody(cx, owner, UNKNOWN);
  return cx.finish();
}
