import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { featureFlags, idOf, type Release } from '../corpus/releases';
import { filesUnder, readJson, withCopy, writeJson } from '../support/cache';
import { checkAllTargets } from './build';
import { compileDoctests, type Doctests } from './doctests';
import { oracleFolder } from './toolchain';

export interface Verdict {
  /** Empty if all targets compile. */
  errors: string[];
  doctests: Doctests;
}

/** Whether a tree's targets and doctests compile. A tree with the same bytes is compiled only once. */
export async function verdictOn(release: Release, tree: string): Promise<Verdict> {
  const hash = createHash('sha256').update(featureFlags(release).join(' '));
  for (const file of filesUnder(tree)) hash.update(`\0${relative(tree, file)}\0`).update(readFileSync(file));
  const path = join(oracleFolder(), 'verdicts', `${idOf(release)}-${hash.digest('hex').slice(0, 20)}.json`);
  const cached = readJson<Verdict>(path);
  if (cached) return cached;

  const verdict = await withCopy(tree, async (copy) => {
    const build = await checkAllTargets(release, copy);
    const doctests = build.compiled ? await compileDoctests(copy, build) : { compiled: 0, failed: [] };
    return { errors: build.errors, doctests };
  });
  writeJson(path, verdict);
  return verdict;
}
