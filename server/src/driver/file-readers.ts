import { dirname, resolve } from 'node:path';
import { inputsOf } from '../embedded/generated/script-inputs';
import { BUILT_IN_ATTRIBUTES } from '../lints/readers/known-macros';
import { unlessRefused } from '../project/files/source-store';
import type { Package, Target } from '../project/model';
import type { Database } from '../query/database';
import { digestOf } from '../query/digest';
import type { Query } from '../query/query';
import { STD_MACROS } from '../semantics/std/std-macros';
import type { World } from '../semantics/world';
import { attributesIn } from '../syntax/attributes/attributes';
import { mayMention } from '../syntax/text';
import { stringValueAt } from '../syntax/tokens/literals';
import { attributeAround } from '../syntax/tokens/token-places';
import type { Tokens } from '../syntax/tokens/tokens';

/** The path of a Rust file, and the macro that is handed it. */
type NamedFile = readonly [path: string, macro: string];

function macroHanded(tokens: Tokens, string: number): string | undefined {
  const bracket = attributeAround(tokens, string);
  if (bracket !== undefined) {
    const name = attributesIn(tokens, bracket).find(({ from, to }) => from < string && string < to)?.name;
    return name && !BUILT_IN_ATTRIBUTES.has(name) ? `#[${name}]` : undefined;
  }
  const name = tokens.enclosing(string) - 2;
  return name >= 0 && tokens.isMacroCall(name) && !STD_MACROS.has(tokens.words[name])
    ? `${tokens.words[name]}!`
    : undefined;
}

function filesNamedIn(tokens: Tokens): NamedFile[] {
  return tokens.indicesOf('').flatMap((at): NamedFile[] => {
    const path = stringValueAt(tokens, at);
    const macro = path?.endsWith('.rs') ? macroHanded(tokens, at) : undefined;
    return macro ? [[path!, macro]] : [];
  });
}

/** Finds what is given the path of a source file, and so may read it as text: a procedural macro or a build script. */
export class FileReaders {
  private readonly named: Query<NamedFile[]>;
  private readonly readers: Query<[file: string, reader: string][]>;

  constructor(
    database: Database,
    private readonly world: World,
  ) {
    const digest = (value: unknown): string => digestOf(JSON.stringify(value));
    this.named = database.define<NamedFile[]>({ name: 'named files', compute: (file) => this.namedIn(file), digest });
    this.readers = database.define<[string, string][]>({
      name: 'file readers',
      compute: (manifest) => {
        const user = world.packages.at(manifest);
        return user?.targets.flatMap((target) => this.readersIn(user, target)) ?? [];
      },
      digest,
    });
  }

  /** In words. It is looked for in the file's package, and in the members that depend on that. */
  readerOf(file: string, owner: Package): string | undefined {
    const users = [owner, ...this.world.packages.dependentsOf(owner)];
    return users.flatMap(({ manifestFile }) => this.readers.get(manifestFile)).find(([read]) => read === file)?.[1];
  }

  private tokensNamingFiles(file: string): Tokens | undefined {
    const { sources } = this.world;
    return mayMention(sources.textOf(file), '.rs"') ? unlessRefused(() => sources.tokensOf(file)) : undefined;
  }

  private namedIn(file: string): NamedFile[] {
    const tokens = this.tokensNamingFiles(file);
    return tokens ? filesNamedIn(tokens) : [];
  }

  private readersIn(user: Package, target: Target): [string, string][] {
    const crate = this.world.trees.crateOf(user, target);
    return [...crate.all.values()].flatMap(({ file, isDocumentation }) => {
      if (isDocumentation) return [];
      const script = target.kind === 'build' ? this.tokensNamingFiles(file) : undefined;
      const opened = (script ? inputsOf(script).files : []).map((path): [string, string] => [
        resolve(user.directory, path),
        `the build script of ${user.name}`,
      ]);
      const folders = [user.directory, dirname(user.workspaceManifestFile), dirname(file)];
      const handed = this.named
        .get(file)
        // What a `macro_rules!` of the crate does with a path shows in its expansion.
        .filter(([, macro]) => this.world.crateOf(crate).macrosNamed(macro.slice(0, -1)).length === 0)
        .flatMap(([path, macro]) => folders.map((folder): [string, string] => [resolve(folder, path), `\`${macro}\``]));
      return [...opened, ...handed];
    });
  }
}
