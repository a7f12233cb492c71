import { UnreadableMir, type Line } from './listing';
import { closingBracket, lastOpeningBracket, type Position } from './mir-text';
import { readTemplate, type Place, type Template } from './operands';

/** A line of a block. */
export interface Statement {
  readonly kind: 'assign' | 'call' | 'switch' | 'drop' | 'storage' | 'goto' | 'unreachable' | 'other';
  /** What an assignment or a call writes to. */
  readonly destination?: Place;
  /** For a call, the arguments follow the function in brackets. */
  readonly template: Template;
  /** The blocks that come next if nothing panics, each with the value that leads a switch there. */
  readonly targets: readonly (readonly [value: string, block: string])[];
  readonly position: Position | undefined;
}

const TARGETS = / -> (\[[^[\]"]*\]|bb\d+e?|unwind [\w()]+)$/;
const IDLE = /^(?:nop|ConstEvalCounter|(?:Coverage|PlaceMention|FakeRead|Retag|Deinit|BackwardIncompatibleDropHint)\b)/;
/** A debug build checks each use of a raw pointer, and so adds checks where a fix goes through one. */
const POINTER_CHECK = /^assert\([^"]*"(?:misaligned pointer dereference|null pointer dereference)/;
const DROP_CALL = /^std::mem::drop::<.*>\(\$\)$/;
const NOTHING: Template = { text: '', operands: [] };

function targetsIn(text: string): [string, string][] {
  if (text.startsWith('bb')) return [['', text]];
  const all = [...text.matchAll(/(\w+): (bb\w+)/g)].map(([, value, block]): [string, string] => [value, block]);
  return all.filter(([value]) => value !== 'unwind' && value !== 'drop');
}

function readAssignment(code: string, rest: Pick<Statement, 'targets' | 'position'>, isCall: boolean): Statement {
  const end = code[0] === '(' ? closingBracket(code, 1) : 0;
  const equals = code.indexOf(' = ', end);
  const [destination] = readTemplate(code.slice(0, equals)).operands;
  if (equals < 0 || destination?.kind !== 'place') throw new UnreadableMir();
  const template = readTemplate(code.slice(equals + 3));
  if (isCall && DROP_CALL.test(template.text) && template.operands[0].kind === 'place')
    return { kind: 'drop', template, ...rest };
  return { kind: isCall ? 'call' : 'assign', destination, template, ...rest };
}

/** Undefined for a line that does nothing. */
export function readStatement({ code: whole, position }: Line): Statement | undefined {
  if (IDLE.test(whole)) return undefined;
  const ending = TARGETS.exec(whole);
  const code = ending ? whole.slice(0, ending.index) : whole;
  const rest = { targets: ending ? targetsIn(ending[1]) : [], position };
  if (code[0] === '_' || code[0] === '(') {
    // The one block that follows a call which never returns is for unwinding.
    return readAssignment(code, ending?.[1].startsWith('bb') ? { targets: [], position } : rest, ending !== null);
  }
  if (code === 'goto' || POINTER_CHECK.test(code)) return { kind: 'goto', template: NOTHING, ...rest };
  if (code === 'unreachable') return { kind: 'unreachable', template: NOTHING, ...rest };
  const template = readTemplate(code === 'return' ? 'return _0' : code);
  if (code.startsWith('Storage')) return { kind: 'storage', template, ...rest };
  return {
    kind: code.startsWith('switchInt(') ? 'switch' : code.startsWith('drop(') ? 'drop' : 'other',
    template,
    ...rest,
  };
}

/** The function of a call's text, with its type arguments. It is `$` for a pointer to one. */
export const calleeIn = (text: string): string => text.slice(0, lastOpeningBracket(text));
