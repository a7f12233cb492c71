/** A doctest that does not compile, with the path that rustdoc printed. */
export interface DoctestFailure {
  path: string;
  line: number;
  message: string;
  rendered: string;
}

/**
 * Stable rustdoc cannot be told to compile only. But it can hand each test to a runner, and `rustc --version` is one
 * that ignores it. A rustdoc that is too old for these flags stops, and so runs nothing either.
 */
export const COMPILE_ONLY_FLAGS = ['--test-runtool', 'rustc', '--test-runtool-arg', '--version'];
export const FIRST_RUST_WITH_RUNTOOL = '1.88';

const SECTION = /^---- (.+?) - (?:.* )?\(line (\d+)\).* stdout ----\r?\n/gm;
const NOT_COMPILED = "Couldn't compile the test.";

/** Tests that should panic fail too, as they are not run. Those are left out. */
export function doctestFailuresIn(output: string): DoctestFailure[] {
  const headers = [...output.matchAll(SECTION)];
  return headers.flatMap((header, index) => {
    const body = output.slice(header.index + header[0].length, headers[index + 1]?.index);
    if (!body.includes(NOT_COMPILED)) return [];
    const rendered = body.slice(0, body.indexOf(NOT_COMPILED));
    const cause = /^error(?:\[\w+\])?: (.*)/m.exec(rendered)?.[1] ?? 'it does not compile';
    return [{ path: header[1], line: Number(header[2]), message: `in a doctest: ${cause}`, rendered }];
  });
}
