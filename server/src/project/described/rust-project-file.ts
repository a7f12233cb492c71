import { dirname, resolve } from 'node:path';
import type { JSONPath, ParseError } from 'jsonc-parser';
import { EDITIONS, parseEdition, type Edition } from '../../syntax/edition';
import { LineIndex } from '../../syntax/line-index';
import { loadJsonParser } from '../libraries';
import type { Skipped } from '../model';

/** One element of `crates`, with absolute paths. */
export interface CrateEntry {
  readonly name: string | undefined;
  readonly version: string | undefined;
  readonly rootFile: string;
  readonly edition: Edition;
  readonly dependencies: readonly { readonly index: number; readonly name: string }[];
  readonly isMember: boolean | undefined;
  readonly isProcMacro: boolean;
  /** The folders that may hold its files, and those among them that do not. */
  readonly included: readonly string[];
  readonly excluded: readonly string[];
  /** Its own, after those of its groups. */
  readonly cfg: readonly string[];
  readonly environment: Readonly<Record<string, string>>;
  /** Each is what stands in a `#![…]`. */
  readonly attributes: readonly string[];
  readonly buildFile: string | undefined;
  readonly targetKind: string | undefined;
}

/** A rust-project.json, which describes crates for rust-analyzer. Keys that mean nothing here are passed over. */
export interface RustProjectFile {
  readonly crates: readonly CrateEntry[];
  /** The folders of the standard library. */
  readonly sysroots: readonly string[];
}

class Fault extends Error {
  constructor(
    readonly path: JSONPath,
    cause: string,
  ) {
    super(cause);
  }
}

/** A value with the way to it, so that a wrong one can be shown at its place. Null counts as absent. */
class Field {
  constructor(
    private readonly value: unknown,
    private readonly path: JSONPath = [],
  ) {}

  get isAbsent(): boolean {
    return this.value === undefined || this.value === null;
  }

  get optional(): Field | undefined {
    return this.isAbsent ? undefined : this;
  }

  get string(): string {
    return typeof this.value === 'string' ? this.value : this.refuse('must be a string');
  }

  get boolean(): boolean {
    return typeof this.value === 'boolean' ? this.value : this.refuse('must be true or false');
  }

  get items(): Field[] {
    if (!Array.isArray(this.value)) this.refuse('must be a list');
    return this.value.map((item, index) => new Field(item, [...this.path, index]));
  }

  get strings(): string[] {
    return this.optional?.items.map((item) => item.string) ?? [];
  }

  get entries(): [string, Field][] {
    return this.isAbsent ? [] : Object.keys(this.object).map((key) => [key, this.get(key)]);
  }

  get(key: string): Field {
    return new Field(this.object[key], [...this.path, key]);
  }

  indexBelow(count: number): number {
    const index = this.value as number;
    const isIndex = Number.isInteger(index) && 0 <= index && index < count;
    return isIndex ? index : this.refuse(`must be the index of a crate, from 0 to ${count - 1}`);
  }

  refuse(cause: string): never {
    const name = this.path.map((part) => (typeof part === 'number' ? `[${part}]` : `.${part}`)).join('');
    throw new Fault(
      this.path,
      `${name ? `\`${name.slice(1)}\`` : 'the file'} ${this.value === undefined ? 'is missing' : cause}`,
    );
  }

  private get object(): Record<string, unknown> {
    const isObject = typeof this.value === 'object' && this.value !== null && !Array.isArray(this.value);
    return isObject ? (this.value as Record<string, unknown>) : this.refuse('must be an object');
  }
}

function readProject(project: Field, folder: string): RustProjectFile {
  const pathOf = (field: Field): string => resolve(folder, field.string);
  const groups = new Map(project.get('cfg_groups').entries.map(([name, list]) => [name, list.strings]));
  const entries = project.get('crates').items;
  const crates = entries.map((crate): CrateEntry => {
    const [rootFile, edition] = [pathOf(crate.get('root_module')), crate.get('edition')];
    const [source, build] = [crate.get('source').optional, crate.get('build').optional];
    const buildFile = build?.get('build_file').optional;
    return {
      name: crate.get('display_name').optional?.string,
      version: crate.get('version').optional?.string,
      rootFile,
      edition: parseEdition(edition.string) ?? edition.refuse(`must be one of ${EDITIONS.join(', ')}`),
      dependencies: (crate.get('deps').optional?.items ?? []).map((dependency) => ({
        index: dependency.get('crate').indexBelow(entries.length),
        name: dependency.get('name').string,
      })),
      isMember: crate.get('is_workspace_member').optional?.boolean,
      isProcMacro: crate.get('is_proc_macro').optional?.boolean ?? !crate.get('proc_macro_dylib_path').isAbsent,
      included: source?.get('include_dirs').items.map(pathOf) ?? [dirname(rootFile)],
      excluded: source?.get('exclude_dirs').optional?.items.map(pathOf) ?? [],
      // rust-analyzer passes over a group that is not defined, too.
      cfg: [
        ...crate.get('cfg_groups').strings.flatMap((group) => groups.get(group) ?? []),
        ...crate.get('cfg').strings,
      ],
      environment: Object.fromEntries(crate.get('env').entries.map(([name, value]) => [name, value.string])),
      attributes: crate.get('crate_attrs').strings,
      buildFile: buildFile && pathOf(buildFile),
      targetKind: build?.get('target_kind').optional?.string,
    };
  });
  const [sysroot, sources] = [project.get('sysroot').optional, project.get('sysroot_src').optional];
  // The sysroot itself may be as wide as `/usr`.
  const library = sysroot ? [resolve(pathOf(sysroot), 'lib', 'rustlib')] : [];
  return { crates, sysroots: sources ? [...library, pathOf(sources)] : library };
}

/** Positions are worked out only for a file that has a fault: a large project's has many megabytes. */
function placeOfFault(text: string, error: unknown): { offset: number; cause: string } {
  const { parseTree, findNodeAtLocation, printParseErrorCode } = loadJsonParser();
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { disallowComments: true });
  if (!(error instanceof Fault)) {
    const cause =
      errors[0] &&
      printParseErrorCode(errors[0].error)
        .replace(/\B[A-Z]/g, ' $&')
        .toLowerCase();
    return { offset: errors[0]?.offset ?? 0, cause: `not valid JSON${cause ? ` (${cause})` : ''}` };
  }
  const node = root && (findNodeAtLocation(root, error.path) ?? findNodeAtLocation(root, error.path.slice(0, -1)));
  return { offset: node?.offset ?? 0, cause: error.message };
}

/** The description, or why it cannot be used. */
export function parseRustProject(file: string, text: string): RustProjectFile | Skipped {
  try {
    return readProject(new Field(JSON.parse(text)), dirname(file));
  } catch (error) {
    if (!(error instanceof Fault || error instanceof SyntaxError)) throw error;
    const { offset, cause } = placeOfFault(text, error);
    const { line, column } = new LineIndex(text).positionOf(offset);
    return { file, reason: `line ${line}, column ${column}: ${cause}` };
  }
}
