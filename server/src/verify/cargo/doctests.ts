import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { memo } from '../../project/memo';
import type { CompilerError } from '../../engine/verdict';
import type { Build } from './build';
import type { CargoRunner } from './cargo-runner';
import { doctestsIn, EXTRACTING_FLAGS, FIRST_RUST_THAT_EXTRACTS, type DoctestProgram } from './doctest-programs';
import { lanes } from '../tools/lanes';
import { isError, primarySpanOf, withCallSites, type ArtifactMessage, type RustcDiagnostic } from './messages';
import { flagsAmong, type Invocation } from './probe';
import type { ProgramResult } from '../tools/program';

export interface DoctestResult {
  /** How many were tried. */
  count: number;
  /** By the key of each that does not compile. */
  failures: Map<string, CompilerError>;
  /** By manifest, why the doctests of a package were not tried. */
  unchecked: Map<string, string>;
}

/** An error in one phase hides those of the next, so a merged crate may take several rounds. */
const MOST_ROUNDS = 5;
const MACRO_USE = /#\[macro_use(?:\([^)]*\))?\]\s*(?=extern crate ([\w#]+);)/g;

const firstErrorIn = (stderr: string): string => /^error.*?: (.*)/m.exec(stderr)?.[1] ?? stderr.trim().split('\n')[0];

function errorsIn({ stderr }: ProgramResult): RustcDiagnostic[] {
  const lines = stderr.split('\n').filter((line) => line.startsWith('{"'));
  return lines.map((line) => JSON.parse(line) as RustcDiagnostic).filter(isError);
}

/** Type-checks the doctests of one library, against what `cargo check` has built. */
class LibraryDoctests {
  private readonly flags: string[];

  constructor(
    private readonly runner: CargoRunner,
    private readonly inLane: ReturnType<typeof lanes>,
    private readonly folder: string,
    private readonly manifest: string,
    private readonly library: ArtifactMessage['target'],
    private readonly user: Invocation,
  ) {
    this.flags = [
      ...flagsAmong(user.args, ['--cfg', '--extern', '-L', '--target', '--sysroot']),
      ...flagsAmong(runner.rustdocFlags, ['--cfg']),
      ...(library.kind.includes('proc-macro') ? ['--extern', 'proc_macro'] : []),
    ];
  }

  /** rustdoc finds them, so that none is missed for being written in a way that we do not know. Or says why not. */
  async extract(): Promise<DoctestProgram[] | string> {
    const { program } = this.user;
    const { name, kind, edition, src_path: root } = this.library;
    const beside = join(dirname(program), basename(program).replace('rustc', 'rustdoc'));
    const rustdoc =
      process.env.RUSTDOC || (isAbsolute(beside) && beside !== program && existsSync(beside) ? beside : 'rustdoc');
    const crate = name.replaceAll('-', '_');
    const type = kind.includes('proc-macro') ? 'proc-macro' : 'lib';
    const args = [root, `--crate-name=${crate}`, `--crate-type=${type}`, `--edition=${edition}`, '--cap-lints=allow'];
    // Only the listing is unstable. The doctests are compiled as the toolchain would.
    const result = await this.run(rustdoc, [...args, ...EXTRACTING_FLAGS], {
      RUSTC_BOOTSTRAP: '1',
      CARGO_CRATE_NAME: crate,
    });
    if (!result.succeeded) return `rustdoc failed (${firstErrorIn(result.stderr)})`;
    return doctestsIn(result.stdout) ?? 'rustdoc lists them in an unknown format';
  }

  /** Most pass as modules of one crate. Each of the others has its say as a crate of its own. */
  async check(doctests: readonly DoctestProgram[], failures: DoctestResult['failures']): Promise<void> {
    const batches = new Map<string, DoctestProgram[]>();
    for (const doctest of doctests) {
      const imports = [...doctest.program.matchAll(MACRO_USE)].map(([mark, name]) => `${mark}extern crate ${name};`);
      const head = doctest.hasTestHarness ? `// ${doctest.key}` : [...new Set(imports)].join('\n');
      memo(batches, `${this.editionOf(doctest)}${head}`, () => []).push(doctest);
    }
    const doubtful = await Promise.all([...batches].map(([key, batch]) => this.checkMerged(key.slice(4), batch)));
    await Promise.all(
      doubtful.flat().map(async (doctest) => {
        const error = await this.checkAlone(doctest);
        if (error) failures.set(`${this.manifest}\0${doctest.key}`, error);
      }),
    );
  }

  /** Returns those that it could not show to compile. */
  private async checkMerged(head: string, batch: readonly DoctestProgram[]): Promise<readonly DoctestProgram[]> {
    const folder = mkdtempSync(join(this.folder, 'merged-'));
    const modules = new Map(batch.map((doctest, index) => [`doctest_${index}`, doctest]));
    for (const [name, { program }] of batch.length > 1 ? modules : []) {
      const usesMain = '#[allow(dead_code)] fn __uses_main() { let _ = main; }';
      writeFileSync(join(folder, `${name}.rs`), `${program.replace(MACRO_USE, '')}\n${usesMain}`);
    }
    for (let round = 0; round < MOST_ROUNDS && modules.size > 1; round++) {
      const root = join(folder, 'main.rs');
      writeFileSync(root, [head, ...[...modules.keys()].map((name) => `mod ${name};`), 'fn main() {}'].join('\n'));
      const result = await this.rustc(root, batch[0]);
      if (result.succeeded) return batch.filter((_, index) => !modules.has(`doctest_${index}`));
      const spans = errorsIn(result).flatMap((error) => [...withCallSites(primarySpanOf(error))]);
      if (spans.filter((span) => modules.delete(basename(span.file_name, '.rs'))).length === 0) break;
    }
    return batch;
  }

  private async checkAlone(doctest: DoctestProgram): Promise<CompilerError | undefined> {
    const { file, line, program, written } = doctest;
    const lines = program.split('\n');
    const lastLine = line + written.trimEnd().split('\n').length;
    const shift =
      lastLine - 1 - lines.findLastIndex((text) => text.trim() === written.trimEnd().split('\n').at(-1)!.trim());
    // As rustdoc does, so that `include!` and messages go by the documented file.
    const env = { UNSTABLE_RUSTDOC_TEST_PATH: file, UNSTABLE_RUSTDOC_TEST_LINE: String(shift) };
    const result = await this.rustc('-', doctest, env, program);
    if (result.succeeded) return undefined;
    const [error] = errorsIn(result);
    const span = [...withCallSites(error && primarySpanOf(error))].find(({ file_name: name }) => name === file);
    // JSON has the line in the program, and only the rendered text has that in the file.
    const at = span ? span.line_start + shift : line;
    return {
      kind: 'doctest',
      manifest: this.manifest,
      file: this.runner.copy.fileOf(file),
      line: at > line && at <= lastLine ? at : line,
      column: 1,
      message: `in a doctest: ${error?.message ?? firstErrorIn(result.stderr)}`,
      rendered: this.runner.shadow.withRealPaths(error?.rendered ?? result.stderr),
    };
  }

  private editionOf({ edition }: DoctestProgram): string {
    return edition ?? this.library.edition;
  }

  private rustc(root: string, like: DoctestProgram, env = {}, input?: string): Promise<ProgramResult> {
    const output = ['--emit=metadata', '--error-format=json', '--out-dir', mkdtempSync(join(this.folder, 'out-'))];
    const kind = like.hasTestHarness ? '--test' : '--crate-type=bin';
    return this.run(this.user.program, [root, kind, `--edition=${this.editionOf(like)}`, ...output], env, input);
  }

  private run(program: string, args: string[], env: NodeJS.ProcessEnv, input?: string): Promise<ProgramResult> {
    const request = { cwd: this.user.cwd, env: { ...this.user.env, ...env }, input };
    return this.inLane(() => this.runner.run(program, [...args, ...this.flags], request));
  }
}

/** Checks the doctests against the build, whose output must be in the target folder, and runs none. */
export async function checkDoctests(runner: CargoRunner, build: Build): Promise<DoctestResult> {
  const result: DoctestResult = { count: 0, failures: new Map(), unchecked: new Map() };
  const inLane = lanes(availableParallelism());
  const folder = mkdtempSync(join(runner.shadow.folder, 'doctests-'));
  const check = async (manifest: string): Promise<string | undefined> => {
    const library = build.libraries.get(manifest);
    if (!library) return build.succeeded ? undefined : 'the library does not build';
    if (!runner.toolchain.has(FIRST_RUST_THAT_EXTRACTS)) return `that needs Rust ${FIRST_RUST_THAT_EXTRACTS}`;
    if (!library.user) return 'cargo did not show how to compile them';
    const doctests = new LibraryDoctests(runner, inLane, folder, manifest, library.target, library.user);
    const all = await doctests.extract();
    if (typeof all === 'string') return all;
    result.count += all.length;
    await doctests.check(all, result.failures);
    return undefined;
  };
  await Promise.all(
    runner.request.documented.map(async ({ manifestFile }) => {
      const cause = await check(manifestFile);
      if (cause) result.unchecked.set(manifestFile, cause);
    }),
  );
  rmSync(folder, { recursive: true, force: true });
  return result;
}
