import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { EDITIONS, NEWEST_EDITION } from '../server/src/syntax/edition';
import { Manifest } from './corpus/manifest';
import { idOf, type Release } from './corpus/releases';
import { ensureHistory, treeOf } from './oracle/stages';
import { remove, withScratch } from './support/cache';
import { figure, table } from './support/figures';
import { progress, run } from './support/process';
import { runProduct } from './support/product';

/** They build quickly, and between them have dependencies, features and doctests. */
export const VERIFIED_BY_DEFAULT = ['lazy_static', 'once_cell', 'semver'];

const FROM = EDITIONS[EDITIONS.length - 2];
const TICKS_A_SECOND = 100;

/** In seconds. */
interface Cost {
  wall: number;
  cpu: number;
}

export interface VerifiedTiming {
  crate: string;
  featureSets: number;
  exitCode: number | null;
  clean: { ours: Cost; cargo: Cost };
  checked: { ours: Cost; cargo: Cost };
}

/** Of all programs that have ended so far. Only Linux tells. */
function cpuOfChildren(): number {
  if (!existsSync('/proc/self/stat')) return NaN;
  const fields = readFileSync('/proc/self/stat', 'utf8').split(') ').at(-1)!.split(' ');
  return (Number(fields[13]) + Number(fields[14])) / TICKS_A_SECOND;
}

async function costOf(work: () => Promise<void>): Promise<Cost> {
  const [start, cpu] = [performance.now(), cpuOfChildren()];
  await work();
  return { wall: (performance.now() - start) / 1000, cpu: cpuOfChildren() - cpu };
}

/** Both tools take turns in one folder, from the same sources. */
class Race {
  /** The flags of each set of features that `migrate` builds. */
  sets: string[][] = [];
  exitCode: number | null = null;

  constructor(
    private readonly source: string,
    private readonly tree: string,
  ) {}

  async start(isChecked: boolean): Promise<Race> {
    for (const name of readdirSync(this.tree)) if (name !== 'target' || !isChecked) remove(join(this.tree, name));
    cpSync(this.source, this.tree, { recursive: true });
    mkdirSync(join(this.tree, 'target'), { recursive: true });
    if (isChecked) await this.withEachSet(['check']);
    return this;
  }

  ours(): Promise<Cost> {
    return costOf(async () => {
      const { status, stdout, stderr } = await runProduct(['migrate', '--allow-dirty', '--format=json'], this.tree);
      const report = JSON.parse(stdout || '{}') as {
        verification?: { status: string; builds: { flags: string[] }[] }[];
      };
      const [verdict] = report.verification ?? [];
      if (verdict?.status !== 'verified')
        throw new Error(`\`migrate\` did not verify ${this.source}:\n${stdout}${stderr}`);
      [this.sets, this.exitCode] = [verdict.builds.map(({ flags }) => flags), status];
    });
  }

  cargo(): Promise<Cost> {
    return costOf(async () => {
      await this.withEachSet(['fix', '--edition', '--allow-dirty', '--allow-no-vcs']);
      new Manifest(this.tree).bump(NEWEST_EDITION).save();
      await this.withEachSet(['check']);
    });
  }

  /** A failure's time counts as it is. */
  private async withEachSet(command: string[]): Promise<void> {
    for (const flags of this.sets)
      await run('cargo', [...command, '--workspace', '--all-targets', '--keep-going', ...flags], this.tree);
  }
}

export async function measureVerified(releases: Release[]): Promise<VerifiedTiming[]> {
  const timings: VerifiedTiming[] = [];
  for (const release of releases) {
    await ensureHistory(release);
    progress(`timing a verified migration of ${idOf(release)}`);
    await withScratch(async (tree) => {
      const race = new Race(treeOf(release, FROM), tree);
      const time = async (isChecked: boolean): Promise<VerifiedTiming['clean']> => ({
        ours: await (await race.start(isChecked)).ours(),
        cargo: await (await race.start(isChecked)).cargo(),
      });
      const [clean, checked] = [await time(false), await time(true)];
      timings.push({ crate: idOf(release), featureSets: race.sets.length, exitCode: race.exitCode, clean, checked });
      progress(`\n${renderVerified(timings.slice(-1))}`);
    });
  }
  return timings;
}

export function renderVerified(timings: VerifiedTiming[]): string {
  const rows = timings.flatMap(({ crate, featureSets, exitCode, ...starts }) =>
    (['checked', 'clean'] as const).map((start) => {
      const { ours, cargo } = starts[start];
      const cells = (['cpu', 'wall'] as const).map(
        (kind) => `${figure(ours[kind], 1)} / ${figure(cargo[kind], 1)} = ${figure(ours[kind] / cargo[kind], 1)}`,
      );
      return [crate + (exitCode === 0 ? '' : ' (held back)'), featureSets, start, ...cells];
    }),
  );
  return table(['Release', 'Feature sets', 'Start', 'CPU seconds, ours / cargo', 'Wall seconds, ours / cargo'], rows);
}
