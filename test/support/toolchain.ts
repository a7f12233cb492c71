import { spawnSync } from 'node:child_process';

export const hasToolchain = ['rustc', 'cargo'].every((tool) => spawnSync(tool, ['--version']).status === 0);

/** Tests that ask rustc or cargo. With no toolchain they are left out, visibly, unless REQUIRE_RUSTC is set. */
export function describeWithToolchain(title, define) {
  if (hasToolchain) describe(title, define);
  else if (process.env.REQUIRE_RUSTC) throw new Error(`"${title}" needs rustc and cargo on the PATH`);
  else console.warn(`NOTICE: rustc or cargo was not found, so "${title}" is left out.`);
}

/** Tests that need one more program, on the same terms. */
export function describeWithProgram(program, title, define) {
  if (spawnSync(program, ['--version']).status === 0) describe(title, define);
  else if (process.env.REQUIRE_RUSTC) throw new Error(`"${title}" needs ${program} on the PATH`);
  else console.warn(`NOTICE: ${program} was not found, so "${title}" is left out.`);
}
