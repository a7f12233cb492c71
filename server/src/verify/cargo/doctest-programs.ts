/** A doctest as rustdoc would hand it to rustc. */
export interface DoctestProgram {
  /** The item that it documents, and its number there. */
  key: string;
  /** As rustdoc printed it. */
  file: string;
  /** Of its opening fence. */
  line: number;
  edition: string | null;
  hasTestHarness: boolean;
  /** As it stands in the documentation. */
  written: string;
  program: string;
}

interface Extracted {
  name: string;
  file: string;
  line: number;
  doctest_attributes: {
    ignore: 'None' | 'All' | { Some: string[] };
    compile_fail: boolean;
    test_harness: boolean;
    edition: string | null;
  };
  original_code: string;
  /** Whole in version 1 of the format, and null where the code does not parse. */
  doctest_code:
    string | { crate_level: string; code: string; wrapper: { before: string; after: string } | null } | null;
}

const NEWEST_FORMAT = 2;
export const FIRST_RUST_THAT_EXTRACTS = '1.86';
export const EXTRACTING_FLAGS = ['-Zunstable-options', '--output-format=doctest'];

function programOf({ doctest_code: code, original_code: written }: Extracted): string {
  if (code === null) return `fn main() {\n${written}\n}`;
  if (typeof code === 'string') return code;
  return code.crate_level + (code.wrapper?.before ?? '') + code.code + (code.wrapper?.after ?? '');
}

/**
 * The item in a doctest's name, as in `src/lib.rs - Dice::roll (line 7)`; empty for the crate. Only that is the same on
 * every edition: from 2024 on, the file of an included text is that text's own.
 */
export const documentedItemOf = (name: string): string | undefined =>
  /^.+? - (.*?) ?\(line \d+\)/.exec(name)?.[1].replaceAll('r#', '');

/** The doctests that must compile. Undefined if the output is not what we know. */
export function doctestsIn(output: string): DoctestProgram[] | undefined {
  try {
    const json = output.slice(output.indexOf('{"format_version"'));
    const { format_version: version, doctests } = JSON.parse(json) as { format_version: number; doctests: Extracted[] };
    if (version > NEWEST_FORMAT) return undefined;
    const counts = new Map<string, number>();
    return doctests.flatMap((doctest) => {
      const { file, line, doctest_attributes: tags, original_code: written } = doctest;
      const item = documentedItemOf(doctest.name) ?? file;
      const key = `${item} ${counts.set(item, (counts.get(item) ?? 0) + 1).get(item)}`;
      const program = programOf(doctest);
      if (tags.ignore === 'All' || tags.compile_fail) return [];
      return [{ key, file, line, edition: tags.edition, hasTestHarness: tags.test_harness, written, program }];
    });
  } catch {
    return undefined;
  }
}
