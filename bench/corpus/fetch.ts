import { existsSync, readdirSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { copyTree, remove } from '../support/cache';
import { run, runOrThrow } from '../support/process';
import { Manifest } from './manifest';
import { idOf, type Release } from './releases';

/** Benchmark harnesses take longer to build than most crates of the corpus. */
const HARNESSES = ['criterion'];

/** Puts a release into `tree` as a workspace of its own. */
export async function unpack(release: Release, tree: string): Promise<void> {
  // Unlike a dependency on it, `cargo info` also downloads a package that has no library.
  await runOrThrow('cargo', ['info', `${release.name}@${release.version}`], tmpdir());
  const sources = join(process.env.CARGO_HOME ?? join(homedir(), '.cargo'), 'registry/src');
  const source = readdirSync(sources)
    .map((registry) => join(sources, registry, idOf(release)))
    .find((folder) => existsSync(folder));
  if (!source) throw new Error(`cargo did not unpack ${idOf(release)} under ${sources}`);

  copyTree(source, tree);
  for (const name of ['.cargo-ok', '.cargo', 'rust-toolchain', 'rust-toolchain.toml']) remove(join(tree, name));
  if (!release.application) remove(join(tree, 'Cargo.lock'));
  const unwanted = [...HARNESSES, ...(release.without ?? [])];
  new Manifest(tree)
    .isolate()
    .removeMissingTargets()
    .removeDevDependencies((name) => unwanted.includes(name))
    .save();
}

/** Writes the lockfile and unpacks the dependencies' sources, where the product looks for them. Returns any error. */
export async function resolveDependencies(tree: string): Promise<string | undefined> {
  const env = { CARGO_RESOLVER_INCOMPATIBLE_RUST_VERSIONS: 'fallback' };
  const { status, stderr } = await run('cargo', ['metadata', '--format-version=1', '--all-features'], tree, env);
  return status === 0 ? undefined : stderr.slice(-2000);
}
