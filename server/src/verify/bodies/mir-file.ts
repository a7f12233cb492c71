import { createReadStream, closeSync, openSync, readSync } from 'node:fs';
import { memo } from '../../project/memo';
import { digestOf } from '../../query/digest';
import { closingBracket, respelled, splitList, textOfBytes, withoutComments, withoutPositions } from './mir-text';

/** What makes rustc print a crate's MIR as it is read here: not optimized, with whole paths and with spans. */
export const MIR_FLAGS = [
  '-Zunpretty=mir',
  '-Zmir-include-spans=on',
  '-Zmir-opt-level=0',
  '-Zspan-free-formats',
  '-Ztrim-diagnostic-paths=no',
];

/** A function, closure, constant or static, with the constants that rustc promoted out of it. */
export interface BodyEntry {
  /** As other bodies of this build print it. */
  readonly name: string;
  /** The name as both builds have it. Methods of impls in one file share it. */
  readonly key: string;
  /** Its first line, with the signature. */
  readonly header: string;
  /** Equal digests mean equal code. */
  readonly digest: string;
  readonly offset: number;
  readonly length: number;
}

const CHUNK_BYTES = 1 << 20;
const BODY_START = /\n(?![\s}]|\/\/|alloc\d+ \(|.*::promoted\[\d+\]: )(?=.*\n)/g;
const HEADER = /^(?:fn (.*?)\((?:_1: |\) -> )|(?:const |static (?:mut )?)?(.*?[\w}#]): (?!\d+:\d).* = )/;
const ALLOCATION = /^alloc(\d+) \((.*)\)(?: \{\}| \{\n([^]*?)\n\})?$/gm;
const ALLOCATION_NAME = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|\balloc(\d+)\b/g;
const ARGUMENTS = /(?:::)?<(?!impl ).*>$/;
const STORAGE = /\n +Storage(?:Live|Dead)\(_\d+\);/g;
const SECOND_COPY = '// MIR FOR CTFE\n';

/** The test harness describes each test, with its place, in a constant. */
const isOfHarness = (text: string, header: string): boolean =>
  /: (?:\w+::)*test::TestDescAndFn = /.test(header) ||
  (header.startsWith('fn main()') && text.includes('test_main_static'));

/** Allocations are numbered across the crate, so each is named here by the static that it is, or by what it holds. */
function withAllocationsNamed(text: string): string {
  if (!text.includes('\nalloc')) return text;
  const allocations = new Map<string, string>();
  const code = text.replace(ALLOCATION, (_, id: string, kind: string, bytes = '') => {
    const name = /^(?:extern )?static: ([^,]*)/.exec(kind)?.[1];
    allocations.set(id, name === undefined ? `${kind} ${bytes.replace(/[^\w\s]+/g, '')}` : `static ${name}`);
    return '';
  });
  const named = (within: string, open: readonly string[]): string =>
    within.replace(ALLOCATION_NAME, (whole, id?: string) => {
      const content = id === undefined || open.includes(id) ? undefined : allocations.get(id);
      if (content === undefined) return id === undefined ? whole : 'data';
      return content.startsWith('static ')
        ? content
        : `data_${digestOf(withoutPositions(named(content, [...open, id!])))}`;
    });
  return code.includes('alloc') ? named(code, []) : code;
}

function digestOfBody(text: string): string {
  const code = withoutPositions(withAllocationsNamed(withoutComments(text))).replace(/\n\n+/g, '\n');
  // Where the storage of a value with no destructor ends can only show through a raw pointer.
  return digestOf(/\*const |\*mut |NonNull</.test(code) ? code : code.replace(STORAGE, ''));
}

/** The MIR that rustc printed for one crate. Only a digest of each body is kept, and the text is read on demand. */
export class MirFile {
  readonly bodies: BodyEntry[] = [];
  private byName: Map<string, BodyEntry> | undefined;
  private methods: Map<string, BodyEntry> | undefined;

  private constructor(private readonly path: string) {}

  /** Undefined if the text is not in the form that is known here. */
  static async read(path: string): Promise<MirFile | undefined> {
    const file = new MirFile(path);
    // One character a byte, so that offsets in the text are offsets in the file.
    const chunks = createReadStream(path, { encoding: 'latin1', highWaterMark: CHUNK_BYTES });
    let [rest, offset, isSecondCopy, isKnown] = ['', 0, false, true];
    const take = (text: string): void => {
      if (offset === 0) isKnown = text.startsWith('// WARNING');
      else if (!isSecondCopy) isKnown &&= file.add(text, offset);
      isSecondCopy = text.endsWith(SECOND_COPY);
      offset += text.length;
    };
    for await (const chunk of chunks) {
      const searched = Math.max(0, rest.lastIndexOf('\n'));
      rest += chunk as string;
      let start = 0;
      const starts = new RegExp(BODY_START);
      starts.lastIndex = searched;
      for (let match; (match = starts.exec(rest)); start = match.index + 1) take(rest.slice(start, match.index + 1));
      rest = rest.slice(start);
    }
    take(rest);
    return isKnown ? file : undefined;
  }

  textOf({ offset, length }: BodyEntry): string {
    const buffer = Buffer.allocUnsafe(length);
    const descriptor = openSync(this.path, 'r');
    try {
      readSync(descriptor, buffer, 0, length, offset);
    } finally {
      closeSync(descriptor);
    }
    return withAllocationsNamed(buffer.toString());
  }

  named(name: string): BodyEntry | undefined {
    return (this.byName ??= new Map(this.bodies.map((body) => [body.name, body]))).get(name);
  }

  /** The body that a call with this path runs. A method is known by its name and the type of its `self`. */
  calledAs(path: string): BodyEntry | undefined {
    const [, traitSelf, self, name] = /^(?:<(.*) as .*>|(.*))::(\w+)$/u.exec(path) ?? [];
    return this.named(path) ?? this.methodOf((traitSelf ?? self ?? '').replace(ARGUMENTS, ''), name);
  }

  /** The `drop` that this crate has for the type with this path. */
  destructorOf(path: string): BodyEntry | undefined {
    const body = this.methodOf(path, 'drop');
    return body?.header.includes('(_1: &mut ') ? body : undefined;
  }

  private methodOf(type: string, name: string): BodyEntry | undefined {
    if (!this.methods) {
      this.methods = new Map();
      for (const body of this.bodies) {
        const [, method, rest] = />::(\w+)\(_1: (?:&(?:mut )?)?(.*)/u.exec(body.header) ?? [];
        const self = method && splitList(rest.slice(0, closingBracket(rest, 0)))[0].replace(ARGUMENTS, '');
        if (self) memo(this.methods, `${self} ${method}`, () => body);
      }
    }
    return this.methods.get(`${type} ${name}`);
  }

  private add(text: string, offset: number): boolean {
    const header = respelled(textOfBytes(text.slice(0, text.indexOf('\n'))));
    const match = HEADER.exec(header);
    if (!match || (header.endsWith('{') && !text.includes(' // return place in scope '))) return false;
    const name = match[1] ?? match[2];
    if (!isOfHarness(text, header)) {
      const digest = digestOfBody(text.endsWith(SECOND_COPY) ? text.slice(0, -SECOND_COPY.length) : text);
      this.bodies.push({ name, key: withoutPositions(name), header, digest, offset, length: text.length });
    }
    return true;
  }
}
