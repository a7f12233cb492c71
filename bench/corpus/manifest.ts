// Edits manifests as `cargo publish` writes them: one standard table for each dependency and target.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { coerce, lt } from 'semver';
import { getStaticTOMLValue, parseTOML, type AST } from 'toml-eslint-parser';
import { FIRST_RUST_OF, OLDEST_EDITION, parseEdition, type Edition } from '../../server/src/syntax/edition';

export class Manifest {
  private readonly path: string;
  private text: string;

  constructor(tree: string) {
    this.path = join(tree, 'Cargo.toml');
    this.text = readFileSync(this.path, 'utf8');
  }

  get edition(): Edition {
    return parseEdition(String(this.get('package', 'edition'))) ?? OLDEST_EDITION;
  }

  /** What a user does by hand after `cargo fix --edition`. Cargo refuses a `rust-version` below the edition's. */
  bump(edition: Edition): this {
    const [declared, needed] = [String(this.get('package', 'rust-version')), FIRST_RUST_OF[edition]].map((version) =>
      coerce(version),
    );
    if (declared && needed && lt(declared, needed)) this.set('package', 'rust-version', FIRST_RUST_OF[edition]);
    return this.set('package', 'edition', String(edition));
  }

  /** Sets a key, in the table of that name or, in an array of tables, in the entry with the given `name`. */
  set(header: string, key: string, value: string | boolean, name?: string): this {
    const line = `${key} = ${JSON.stringify(value)}`;
    const table = this.find(header, name);
    const entry = table && entryOf(table, key);
    if (entry) this.replace(entry.range, line);
    else if (table) this.replace([table.range[1], table.range[1]], `\n${line}`);
    else if (name) this.text += `\n[[${header}]]\nname = "${name}"\n${line}\n`;
    else this.text += `\n[${header}]\n${line}\n`;
    return this;
  }

  /** Makes the package its own workspace, whatever folder it is in. */
  isolate(): this {
    this.removeTables(([first]) => first === 'workspace');
    this.text += '\n[workspace]\n';
    return this;
  }

  removeTables(matches: (path: (string | number)[]) => boolean): this {
    for (const table of this.tables().reverse()) if (matches(table.resolvedKey)) this.replace(table.range, '');
    return this;
  }

  removeDevDependencies(matches: (name: string) => boolean): this {
    return this.removeTables((path) => path.at(-2) === 'dev-dependencies' && matches(String(path.at(-1))));
  }

  removeTarget(kind: string, name: string): this {
    const table = this.find(kind, name);
    if (table) this.replace(table.range, '');
    return this;
  }

  /** A release may declare tests whose files it does not ship. */
  removeMissingTargets(): this {
    for (const table of this.tables().reverse()) {
      const path = table.kind === 'array' && valueOf(table, 'path');
      if (path && !existsSync(join(dirname(this.path), String(path)))) this.replace(table.range, '');
    }
    return this;
  }

  save(): void {
    writeFileSync(this.path, this.text);
  }

  private get(header: string, key: string): unknown {
    const table = this.find(header);
    return table && valueOf(table, key);
  }

  private find(header: string, name?: string): AST.TOMLTable | undefined {
    return this.tables().find(
      (table) => getStaticTOMLValue(table.key).join('.') === header && (!name || valueOf(table, 'name') === name),
    );
  }

  private tables(): AST.TOMLTable[] {
    return parseTOML(this.text).body[0].body.filter((node) => node.type === 'TOMLTable');
  }

  private replace([start, end]: [number, number], text: string): void {
    this.text = this.text.slice(0, start) + text + this.text.slice(end);
  }
}

function entryOf(table: AST.TOMLTable, key: string): AST.TOMLKeyValue | undefined {
  return table.body.find((entry) => getStaticTOMLValue(entry.key).join('.') === key);
}

function valueOf(table: AST.TOMLTable, key: string): unknown {
  const entry = entryOf(table, key);
  return entry && getStaticTOMLValue(entry.value);
}
