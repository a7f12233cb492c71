import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, totalmem, type } from 'node:os';
import { basename, isAbsolute, join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { renderAccuracy, summarizeAccuracy } from './accuracy/render';
import { idOf, RECENT_RELEASES, RELEASES } from './corpus/releases';
import { renderEditor } from './editor/measure';
import { renderGrowth } from './growth/measure';
import { renderMergeable, summarizeMergeable } from './mergeable';
import { renderMigration, summarizeMigration } from './migration';
import { cachedHistory } from './oracle/stages';
import { rustcVersion } from './oracle/toolchain';
import { renderScale } from './scale';
import { renderSpeed, summarizeSpeed } from './speed';
import { CACHE, PROJECT_ROOT, readJson, writeJson } from './support/cache';
import { figure, table } from './support/figures';
import { renderTidy } from './tidy';
import { renderWorkspaces } from './workspaces/render';

const PAGE = join(PROJECT_ROOT, 'docs/benchmarks.md');

const RENDERERS = {
  workspaces: renderWorkspaces,
  accuracy: renderAccuracy,
  migration: renderMigration,
  recent: renderMigration,
  mergeable: renderMergeable,
  tidy: renderTidy,
  speed: renderSpeed,
  growth: renderGrowth,
  scale: renderScale,
  editor: renderEditor,
};

/** What the page has of each part. The rest is left to the command's output. */
const ON_PAGE: Partial<typeof RENDERERS> = {
  workspaces: renderWorkspaces,
  accuracy: summarizeAccuracy,
  recent: summarizeMigration,
  mergeable: summarizeMergeable,
  tidy: renderTidy,
  speed: summarizeSpeed,
  growth: renderGrowth,
};

type Part = keyof typeof RENDERERS;
type DataOf<P extends Part> = Parameters<(typeof RENDERERS)[P]>[0];

interface Saved<P extends Part> {
  command: string;
  machine: string;
  commit: string;
  date: string;
  /** The one-minute load average at the end, to tell a busy machine from a slow product. */
  load: number;
  data: DataOf<P>;
}

function render<P extends Part>(part: P, data: DataOf<P>, renderers: Partial<typeof RENDERERS> = RENDERERS): string {
  return (renderers[part] as (data: DataOf<P>) => string)(data);
}

function resultPath(name: string): string {
  return join(CACHE, 'results', `${name}.json`);
}

/** Prints a part's tables and saves its data. A partial run is saved apart, and never reaches the report. */
export function publish<P extends Part>(part: P, data: DataOf<P>, partial: boolean): void {
  console.log(`${render(part, data)}\n`);
  const git = spawnSync('git', ['describe', '--always', '--dirty'], { cwd: PROJECT_ROOT, encoding: 'utf8' });
  writeJson(resultPath(partial ? `${part}-partial` : part), {
    command: [
      'npm run bench --',
      ...process.argv.slice(2).map((word) => (isAbsolute(word) ? basename(word) : word)),
    ].join(' '),
    machine:
      `${availableParallelism()} cores of ${cpus()[0].model}, ${figure(totalmem() / 2 ** 30)} GiB, ${type()}, ` +
      `Node ${process.versions.node}, Rust ${rustcVersion()}`,
    commit: git.stdout?.trim() ?? '',
    date: new Date().toISOString(),
    load: loadavg()[0],
    data,
  } satisfies Saved<P>);
}

function renderCorpus(): string {
  const rows = [...RELEASES, ...RECENT_RELEASES].map((release) => {
    const history = cachedHistory(release);
    const dropped = history?.dropped ?? [];
    return [
      idOf(release) + (release.heldOut ? ' (held out)' : ''),
      String(history?.edition ?? 'not built'),
      [...(release.noDefaultFeatures ? ['no defaults'] : []), ...(release.features ?? [])].join(', '),
      dropped.length > 3 ? `${dropped.slice(0, 2).join(', ')} and ${dropped.length - 2} more` : dropped.join(', '),
    ];
  });
  return table(['Release', 'Edition', 'Features', 'Left out because it does not build'], rows);
}

function sections(renderers: Partial<typeof RENDERERS>): [string, string][] {
  return (Object.keys(renderers) as Part[]).flatMap((part): [string, string][] => {
    const saved = readJson<Saved<Part>>(resultPath(part));
    if (!saved) return [];
    console.error(`${part}: measured ${saved.date} at ${saved.commit}, load ${figure(saved.load, 1)}`);
    return [[part, `Measured by \`${saved.command}\` on ${saved.machine}.\n\n${render(part, saved.data, renderers)}`]];
  });
}

export function printReport(): void {
  for (const [name, text] of [...sections(RENDERERS), ['corpus', renderCorpus()]])
    console.log(`## ${name}\n\n${text}\n`);
}

/** Puts each part's tables between its two marks in the page. */
export async function writeReport(): Promise<void> {
  let page = readFileSync(PAGE, 'utf8');
  for (const [name, text] of sections(ON_PAGE)) {
    const marked = new RegExp(`(<!-- ${name} -->)[^]*?(<!-- /${name} -->)`);
    if (!marked.test(page)) throw new Error(`${PAGE} lacks the marks <!-- ${name} --> and <!-- /${name} -->`);
    page = page.replace(marked, (_, start, end) => `${start}\n\n${text}\n\n${end}`);
  }
  writeFileSync(PAGE, await format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
}
