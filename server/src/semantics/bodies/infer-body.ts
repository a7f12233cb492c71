import type { SyntaxNode } from '../../syntax/node';
import { signatureOf } from '../types/declarations';
import { declaredTypeOf } from '../types/lowering';
import { UNKNOWN, variable, type Ty } from '../types/ty';
import type { BodyTypes } from './body-types';
import { inferOwnBody } from './infer-calls';
import { inferPattern } from './infer-patterns';
import { Inference } from './inference';
import type { Locals } from './locals';
import type { Scopes } from './scopes';

/** Inside its function, an `impl Trait` in the result is whatever the body gives, and has to meet the bounds. */
function revealed(cx: Inference, type: Ty): Ty {
  if (type.kind !== 'opaque') return type.mapParts((part) => revealed(cx, part));
  const hidden = variable();
  for (const bound of type.mapParts((part) => revealed(cx, part)).bounds) cx.require({ subject: hidden, bound });
  return hidden;
}

/** `owner` is a function, constant or static, or else the block of a macro's arm. */
export function inferBody(scopes: Scopes, locals: Locals, owner: SyntaxNode): BodyTypes {
  const def = owner.type.endsWith('_item') ? scopes.defOf(owner) : undefined;
  const cx = new Inference(scopes, locals, def);
  if (def?.is('function')) {
    const { parameters, output } = signatureOf(def);
    owner.get('parameters')?.children.forEach((parameter, index) => {
      const pattern = parameter.type === 'self_parameter' ? parameter.childOfType('self') : parameter.get('pattern');
      if (pattern) inferPattern(cx, pattern, cx.solver.normalize(parameters[index] ?? UNKNOWN));
    });
    inferOwnBody(cx, owner.get('body'), revealed(cx, cx.solver.normalize(output)));
  } else if (def) inferOwnBody(cx, owner.get('value'), cx.solver.normalize(declaredTypeOf(def)));
  else inferOwnBody(cx, owner, UNKNOWN);
  return cx.finish();
}
