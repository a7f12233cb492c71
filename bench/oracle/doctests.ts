import { run } from '../support/process';
import { outputOf, valuesOf, type Build } from './build';
import { targetsOf } from './targets';

export interface Doctests {
  compiled: number;
  /** As rustdoc names them: `src/lib.rs - Item (line 12)`. */
  failed: string[];
}

/**
 * Compiles the doctests against the metadata that `cargo check` left. `cargo test --doc` would generate code for
 * every dependency and link each example, which takes many times as long.
 */
export async function compileDoctests(tree: string, build: Build): Promise<Doctests> {
  const target = (await targetsOf(tree)).find(({ kind, doctest }) => kind === 'lib' && doctest);
  const library = build.units.find((unit) => unit.root === target?.root && !unit.isTest);
  if (!library) return { compiled: 0, failed: [] };

  const { args, root, env } = library;
  const [name] = valuesOf(args, '--crate-name');
  const users = build.units.filter((unit) => valuesOf(unit.args, '--crate-name')[0] !== 'build_script_build');
  const externs = new Set([
    `${name}=${outputOf(args, 'lib', 'rmeta')}`,
    ...users.flatMap((unit) => valuesOf(unit.args, '--extern')),
  ]);
  const { status, stdout, stderr } = await run(
    'rustdoc',
    [
      ...['--test', root, '--crate-name', name, '-Zunstable-options', '--no-run', '--merge-doctests=no'],
      ...args.filter((arg) => arg.startsWith('--edition=')),
      ...['--cfg', '-L'].flatMap((flag) => valuesOf(args, flag).flatMap((value) => [flag, value])),
      ...[...externs].flatMap((extern) => ['--extern', extern]),
    ],
    tree,
    { ...env, RUSTC_BOOTSTRAP: '1' },
  );
  if (status === null) throw new Error(`rustdoc was interrupted in ${tree}`);
  const summary = /^test result: \w+\. (\d+) passed/m.exec(stdout);
  if (!summary) return { compiled: 0, failed: [`rustdoc: ${stderr.slice(0, 300)}`] };
  const failed = [...stdout.matchAll(/^test (.+?)(?: - compile(?: fail)?)? \.\.\. FAILED$/gm)].map(([, test]) => test);
  return { compiled: Number(summary[1]), failed };
}

/**
 * The doctests that fail now and did not before. They are matched by item: fixes move lines, and from 2024 rustdoc
 * names an included file in place of the one that includes it.
 */
export function newFailures(before: Doctests, after: Doctests): string[] {
  const itemOf = (test: string): string => test.replace(/^.*? - |\(line \d+\)$/g, '').replaceAll('r#', '');
  const known = before.failed.map(itemOf);
  return after.failed.filter((test) => {
    const index = known.indexOf(itemOf(test));
    if (index >= 0) known.splice(index, 1);
    return index < 0;
  });
}
