import { closeSync, existsSync, openSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Package } from '../../project/model';
import type { CompilerError } from '../../engine/verdict';
import { BuildReader } from './build-reader';
import type { CargoRunner } from './cargo-runner';
import type { Configuration } from './configurations';
import { documentedItemOf } from './doctest-programs';

/** With the name of the test, or of the suite if that failed as a whole. */
type Failure = CompilerError & { name: string };

export interface TestResult {
  configuration: Configuration;
  /** Why no test ran, if so. */
  errors: CompilerError[];
  passed: number;
  failures: Failure[];
  milliseconds: number;
}

const SUITE_START = /^(?= +(?:Running|Doc-tests) )/m;
const RESULT = /^test (.+?) \.\.\. (ok|FAILED)\b/gm;
const MOST_LINES_SHOWN = 30;

/** The output of one test program, or of the doctests of one library. */
class Suite {
  private readonly title: string;
  private readonly member: Package | undefined;
  private readonly rootFile: string;
  readonly results: { name: string; passed: boolean }[];

  constructor(
    private readonly runner: CargoRunner,
    reader: BuildReader,
    private readonly text: string,
  ) {
    const heading = text.slice(0, text.search(/\r?\n|$/)).trim();
    const artifact = reader.artifacts.find(({ message: { executable, target } }) =>
      heading.startsWith('Doc-tests')
        ? target.doctest && heading.replaceAll('-', '_') === `Doc_tests ${target.name.replaceAll('-', '_')}`
        : executable && heading.includes(basename(executable) + ')'),
    );
    this.title = heading.replace(/^Running | \(.*\)$/g, '');
    this.member = artifact?.member;
    this.rootFile = artifact ? runner.copy.fileOf(artifact.message.target.src_path) : runner.request.workspaceManifest;
    this.results = [...text.matchAll(RESULT)].map(([, name, result]) => ({ name, passed: result === 'ok' }));
  }

  /** @param wasCut Cargo was stopped in this suite. */
  failures(wasCut: boolean): Failure[] {
    const failed = this.results.filter(({ passed }) => !passed).map(({ name }) => this.failureOf(name));
    const hasFailed = wasCut || /^error: (doc)?test failed/m.test(this.text);
    // A crash takes the remaining tests with it, and a harness of its own may report no single test.
    if (!hasFailed || (failed.length > 0 && /^test result: /m.test(this.text))) return failed;
    const message = `the tests of ${this.title} ${wasCut ? 'do not end' : 'fail'}`;
    return [
      ...failed,
      this.errorOf(this.title, message, this.text.trimEnd().split('\n').slice(-MOST_LINES_SHOWN).join('\n')),
    ];
  }

  private failureOf(name: string): Failure {
    const start = this.text.indexOf(`---- ${name.replace(/ - (should panic|compile( fail)?)$/, '')}`);
    const [section] = start < 0 ? [''] : this.text.slice(start).split(/\n(?=---- |failures:)/);
    const rendered = section.split('\n').slice(0, MOST_LINES_SHOWN).join('\n');
    const place = /^(.+?) - .*\(line (\d+)\)/.exec(name) ?? /panicked at (.+?):(\d+):(\d+)/.exec(section);
    const item = documentedItemOf(name);
    const subject =
      item === undefined
        ? `the test \`${name}\` of ${this.title}`
        : `a doctest of ${item ? `\`${item}\`` : 'the crate'}`;
    const error = this.errorOf(`\`${name.replace(/ ?(- )?\(line \d+\).*/, '')}\``, `${subject} fails`, rendered);
    const file = place && this.runner.copy.fileOf(place[1]);
    return file && existsSync(file) ? { ...error, file, line: Number(place[2]), column: Number(place[3] ?? 1) } : error;
  }

  private errorOf(name: string, message: string, output: string): Failure {
    const rendered = `${message}\n${this.runner.shadow.withRealPaths(output)}`;
    return {
      name,
      kind: 'test',
      manifest: this.member?.manifestFile,
      file: this.rootFile,
      line: 1,
      column: 1,
      message,
      rendered,
    };
  }
}

/** Runs the tests and doctests of the copy as it stands. */
export async function runTests(
  runner: CargoRunner,
  configuration: Configuration,
  stage: string,
  timeout?: number,
): Promise<TestResult> {
  const start = performance.now();
  const onCrate = runner.announce(stage, configuration);
  runner.copy.linkTargetFolder(runner.ownFolder);
  const log = join(runner.shadow.folder, 'tests.log');
  const descriptor = openSync(log, 'w');
  // Cargo names a suite on one stream and its tests answer on the other, so only one file keeps them in order.
  const env = { RUST_TEST_NOCAPTURE: '0', CARGO_TERM_QUIET: 'false', CARGO_TERM_VERBOSE: 'false' };
  const ran = await runner
    .build('test', configuration, ['--no-fail-fast'], { descriptor, timeout, env })
    .finally(() => closeSync(descriptor));
  const milliseconds = performance.now() - start;

  const [building, ...texts] = readFileSync(log, 'utf8').split(SUITE_START);
  const reader = new BuildReader(runner, () => [], onCrate);
  for (const line of building.split('\n')) reader.onLine(line);
  const stderr = building.replace(/^\{"reason".*\n/gm, '');
  runner.tell(stderr + texts.join(''));
  const suites = texts.map((text) => new Suite(runner, reader, text));
  const isCut = timeout !== undefined && milliseconds >= timeout;
  const failures = suites.flatMap((suite) => suite.failures(isCut && suite === suites.at(-1)));
  const passed = suites.flatMap(({ results }) => results).filter((result) => result.passed).length;
  const errors = failures.length > 0 ? [] : reader.errorsAfter({ ...ran, stderr });
  return { configuration, errors: errors.map((error) => ({ ...error, kind: 'test' })), passed, failures, milliseconds };
}
