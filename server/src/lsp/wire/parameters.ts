type Shape = ((value: unknown) => boolean) | { [key: string]: Shape };

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** The path of the first part of `value` that does not have the shape. */
function mismatch(value: unknown, shape: Shape, path: string): string | undefined {
  if (typeof shape === 'function') return shape(value) ? undefined : path;
  if (!isRecord(value)) return path;
  for (const [key, part] of Object.entries(shape)) {
    const found = mismatch(value[key], part, `${path}.${key}`);
    if (found) return found;
  }
  return undefined;
}

const fits = (value: unknown, shape: Shape): boolean => mismatch(value, shape, '') === undefined;

function optional(shape: Shape): Shape {
  return (value) => value === undefined || value === null || fits(value, shape);
}

function listOf(shape: Shape): Shape {
  return (value) => Array.isArray(value) && value.every((item) => fits(item, shape));
}

const string: Shape = (value) => typeof value === 'string';
const integer: Shape = Number.isInteger;
const position: Shape = { line: integer, character: integer };
const range: Shape = { start: position, end: position };
const located: Shape = { uri: string };

/** The parts of each message that the server relies on. */
const SHAPES = new Map<string, Shape>(
  Object.entries<Shape>({
    initialize: { capabilities: {}, workspaceFolders: optional(listOf(located)), rootUri: optional(string) },
    '$/cancelRequest': { id: (id) => typeof id === 'string' || typeof id === 'number' },
    'window/workDoneProgress/cancel': {},
    'textDocument/didOpen': { textDocument: { uri: string, version: integer, text: string } },
    'textDocument/didChange': {
      textDocument: { uri: string, version: integer },
      contentChanges: listOf({ text: string, range: optional(range) }),
    },
    'textDocument/didSave': { textDocument: located },
    'textDocument/didClose': { textDocument: located },
    'textDocument/hover': { textDocument: located, position },
    'textDocument/codeAction': { textDocument: located, range, context: optional({ only: optional(listOf(string)) }) },
    'rustEdition/findings': { manifest: optional(string) },
    'codeAction/resolve': { title: string },
    'workspace/executeCommand': {
      command: string,
      arguments: optional(
        listOf({
          uri: optional(string),
          package: optional(string),
          lint: optional(string),
          id: optional(string),
          name: optional(string),
          rustVersion: optional(string),
          verifyWith: optional(listOf(listOf(string))),
          range: optional(range),
        }),
      ),
    },
    'workspace/didChangeWatchedFiles': { changes: listOf(located) },
    'workspace/didChangeWorkspaceFolders': { event: { added: listOf(located), removed: listOf(located) } },
  }),
);

/** What is wrong with the parameters of a message, if anything. */
export function parameterProblem(method: string, params: unknown): string | undefined {
  const shape = SHAPES.get(method);
  const path = shape && mismatch(params, shape, 'params');
  return path && `${path} of ${method} is missing or has the wrong type`;
}
