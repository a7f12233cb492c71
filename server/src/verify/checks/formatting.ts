import { dirname, join } from 'node:path';
import type { CompilerError } from '../../engine/verdict';
import type { Compiler } from '../cargo/compiler';
import type { Rustfmt } from '../tools/rustfmt';
import type { Check } from './check';

const MESSAGE = 'rustfmt accepted this file before, and would now change it';

/** The files that `cargo fmt --check` newly complains of. They are listed, and stop nothing. */
export const formattingCheck = (compiler: Compiler, rustfmt: Rustfmt): Check<string[]> => ({
  isCostly: true,
  async observe(version) {
    const runner = compiler.showing(version, { withProbes: false });
    const cwd = runner.shadow.pathOf(runner.copy.realRoot);
    const args = ['fmt', '--all', `--manifest-path=${join(cwd, 'Cargo.toml')}`, '--', '--check', '--files-with-diff'];
    const { stdout } = await runner.run('cargo', args, {
      cwd: dirname(compiler.request.workspaceManifest),
      env: rustfmt.env,
    });
    return [
      ...new Set(stdout.split(/\r?\n/).flatMap((file) => (file.endsWith('.rs') ? runner.copy.fileOf(file) : []))),
    ];
  },
  async compare({ before, after, seen }) {
    const now = await seen(after);
    const old = now.length > 0 ? await seen(before) : [];
    const place = { kind: 'formatting', manifest: undefined, line: 1, column: 1 } as const;
    const newWarnings = now
      .filter((file) => !old.includes(file))
      .map((file): CompilerError => ({ ...place, file, message: MESSAGE, rendered: MESSAGE }));
    return { newWarnings };
  },
});
