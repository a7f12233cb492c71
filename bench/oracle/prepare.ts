import { NEWEST_EDITION } from '../../server/src/syntax/edition';
import { idOf, type Release } from '../corpus/releases';
import { progress } from '../support/process';
import { ensureHistory, treeOf, type History } from './stages';
import { verdictOn } from './verdict';

/** Fills the cache with all that does not depend on the product. One release that fails does not stop the others. */
export async function prepareOracle(releases: Release[]): Promise<void> {
  const histories = new Map<Release, History>();
  for (const release of releases) {
    try {
      histories.set(release, await ensureHistory(release));
    } catch (error) {
      progress((error as Error).message);
      process.exitCode = 2;
    }
  }
  for (const [release, { edition, reached }] of histories) {
    const before = await verdictOn(release, treeOf(release, edition));
    if (reached === NEWEST_EDITION) await verdictOn(release, treeOf(release, reached));
    const { compiled, failed } = before.doctests;
    progress(`${idOf(release)}: ready; as published, ${compiled} doctests compile and ${failed.length} do not`);
  }
}
