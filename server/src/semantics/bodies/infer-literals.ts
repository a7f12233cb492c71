import type { SyntaxNode } from '../../syntax/node';
import { TokenKind } from '../../syntax/tokens/tokens';
import { BOOL, primitive, reference, stdType, Ty, variable } from '../types/ty';

export const STR = reference(primitive('str'));
export const BYTES = reference(new Ty('array', '', [primitive('u8')]));

export function inferLiteral(node: SyntaxNode): Ty {
  const { tokens } = node.source;
  const text = tokens.textOf(node.last);
  switch (tokens.kinds[node.last]) {
    case TokenKind.String:
      return text[0] === 'b' ? BYTES : text[0] === 'c' ? reference(stdType('ffi::CStr')) : STR;
    case TokenKind.Char:
      return primitive(text[0] === 'b' ? 'u8' : 'char');
    case TokenKind.Number: {
      const isHex = text.startsWith('0x');
      const suffix = (isHex ? /[iu](\d+|size)$/ : /[iuf](\d+|size)$/).exec(text);
      return suffix ? primitive(suffix[0]) : variable(!isHex && /[.eE]/.test(text) ? 'float' : 'integer');
    }
    default:
      return BOOL;
  }
}
