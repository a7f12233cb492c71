import { spawnSync } from 'node:child_process';

export const hasToolchain = ['rustc', 'cargo'].every((tool) => spawnSync(tool, ['--version']).status === 0);

/** Tests that ask rustc or cargo. With no toolchain they are left out, visibly, unless REQUIRE_RUSTC is set. */
export function describeWithToolchain(title, define) {
  if (hasToolchain) describe(title, define);
  else if (process.env.REQUIRE_RUSTC) throw new Error(`"${title}" needs rustc and cargo on the PATH`);
  else console.warn(`NOTICE: rustc or cargo was not found, so "${title}" is left out.`);
}
