import { join, resolve } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { measureAccuracy } from './accuracy/measure';
import { listDisagreements } from './accuracy/render';
import { measureCases, renderCases, type CaseFlags } from './cases/measure';
import { CHANGED_BY_DEFAULT, measureChanges, renderChanges } from './changes';
import { selectReleases, type Selection } from './corpus/releases';
import { measureEditor } from './editor/measure';
import { measureGrowth } from './growth/measure';
import { measureMergeable } from './mergeable';
import { listUnmigrated, measureMigration } from './migration';
import { prepareOracle } from './oracle/prepare';
import { listSyntaxErrors } from './parse';
import { ensureHistory, treeOf } from './oracle/stages';
import { compareWithReference, renderReference } from './reference';
import { printReport, publish, writeReport } from './report';
import { measureScale } from './scale';
import { measureSpeed } from './speed';
import { measureTidy } from './tidy';
import { measureVerified, renderVerified, VERIFIED_BY_DEFAULT } from './verified';
import { openCache, PROJECT_ROOT } from './support/cache';
import { measureWorkspaces, type WorkspaceFlags } from './workspaces/measure';

const SCALE_RUNS = 3;
const EDITS = 10_000;

interface Flags extends Selection {
  all?: boolean;
  lint?: string[];
  list?: boolean;
  verbose?: boolean;
  eachStep?: boolean;
  oursOnly?: boolean;
  runs?: number;
  edits?: number;
}

async function oracle(flags: Flags): Promise<void> {
  await prepareOracle(selectReleases(flags));
}

async function accuracy(flags: Flags): Promise<void> {
  const steps = await measureAccuracy(selectReleases(flags), flags.lint);
  if (flags.list || flags.verbose) console.log(`${listDisagreements(steps, flags.verbose ?? false).join('\n')}\n`);
  publish('accuracy', steps, Boolean(flags.crate ?? flags.lint ?? flags.recent));
}

async function migration(flags: Flags): Promise<void> {
  const migrations = await measureMigration(selectReleases(flags), flags.eachStep ?? false);
  if (flags.list) console.log(`${listUnmigrated(migrations).join('\n')}\n`);
  publish(flags.recent ? 'recent' : 'migration', migrations, Boolean(flags.crate));
}

async function speed(flags: Flags): Promise<void> {
  const releases = selectReleases(flags).filter((release) => flags.crate ?? release.timed);
  publish('speed', await measureSpeed(releases, !flags.oursOnly), Boolean(flags.crate ?? flags.oursOnly));
}

async function scale({ runs = SCALE_RUNS }: Flags): Promise<void> {
  publish('scale', await measureScale(runs), runs < SCALE_RUNS);
}

async function editor({ edits = EDITS }: Flags): Promise<void> {
  publish('editor', await measureEditor(edits), edits < EDITS);
}

function count(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a positive whole number.');
  return Number(text);
}

function names(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',')];
}

const program = new Command('npm run bench --').hook('preAction', openCache);

function corpusCommand(name: string, description: string, isDefault = false): Command {
  return program
    .command(name, { isDefault })
    .description(description)
    .option('--crate <names>', 'only these releases, by name or name-version', names)
    .option('--recent', 'the recent releases in place of the others')
    .option('--held-out', 'also the held-out releases, reported apart')
    .option('--only-held-out', 'the held-out releases alone');
}

corpusCommand('all', 'every measure (the default)', true).action(async (flags: Flags) => {
  for (const part of [oracle, accuracy, migration, speed, scale, editor]) await part(flags);
});
corpusCommand('oracle', "download the corpus and cache rustc's and cargo's results").action(oracle);
corpusCommand('accuracy', "compare `check --all` with rustc's findings")
  .option('--lint <names>', 'only these lints', names)
  .option('--list', 'print each disagreement')
  .option('--verbose', "as --list, with rustc's whole diagnostic or our message")
  .action(accuracy);
corpusCommand('migration', 'compile what `migrate --no-verify` and `cargo fix --edition` leave')
  .option('--each-step', 'one edition at a time, instead of from the published edition to the newest')
  .option('--list', 'print what went wrong, and where the result is kept')
  .action(migration);
corpusCommand('speed', 'time `fix` against `cargo fix --edition`')
  .option('--ours-only', 'do not time cargo')
  .action(speed);
corpusCommand('verified', 'time a verified `migrate` against `cargo fix --edition`, a bump and `cargo check`').action(
  async (flags: Flags) =>
    console.log(renderVerified(await measureVerified(selectReleases({ crate: VERIFIED_BY_DEFAULT, ...flags })))),
);
corpusCommand('changes', 'change real crates on purpose, and count what the comparison of compiled code catches')
  .option('--list', 'print each miss and each needless objection')
  .action(async (flags: Flags) =>
    console.log(
      renderChanges(await measureChanges(selectReleases({ crate: CHANGED_BY_DEFAULT, ...flags })), flags.list),
    ),
  );
corpusCommand(
  'mergeable',
  'ask rustfmt, rustc and Clippy about recent releases after `migrate --tidy --commit`',
).action(async (flags: Flags) =>
  publish('mergeable', await measureMergeable(selectReleases({ ...flags, recent: true })), Boolean(flags.crate)),
);
corpusCommand('tidy', 'run `tidy` on what `cargo fix --edition` leaves of the recent releases')
  .option('--no-verify', 'pass --no-verify to `tidy`')
  .action(async (flags: Flags & { verify: boolean }) => {
    const releases = selectReleases({ ...flags, recent: true });
    publish('tidy', await measureTidy(releases, flags.verify), Boolean(flags.crate ?? !flags.verify));
  });
program
  .command('cases')
  .description('migrate each small project in a folder, run its tests, and count migrated, told and wrong')
  .argument('[folder]', 'one project a subfolder', join(PROJECT_ROOT, 'test-fixtures/migration'))
  .option('--case <names>', 'only the cases whose name holds one of these', names)
  .option('--no-verify', 'pass --no-verify to `migrate`')
  .option('--test', 'pass --test to `migrate`')
  .option('--verbose', 'print the output for each case that is not migrated')
  .option('-j, --jobs <count>', 'cases at once', count, 2)
  .action(async (folder: string, flags: CaseFlags) =>
    console.log(renderCases(await measureCases(resolve(folder), flags), flags.verbose)),
  );
program
  .command('workspaces')
  .description('time the command and the server on real workspaces, and count what they leave in doubt')
  .argument('<folders...>')
  .option('--held-out <names>', 'the folders to mark as not tuned on', names)
  .option('--no-server', 'only the command')
  .action(async (folders: string[], flags: WorkspaceFlags) =>
    publish('workspaces', await measureWorkspaces(folders, flags), !flags.server),
  );
corpusCommand('reference', 'compare the findings with and without shortcuts and caches')
  .argument('[folders...]', 'in place of the corpus')
  .option('--all', 'also harmless findings')
  .action(async (folders: string[], flags: Flags) => {
    const trees = [...folders];
    for (const release of folders.length > 0 ? [] : selectReleases(flags))
      trees.push(treeOf(release, (await ensureHistory(release)).edition));
    const comparisons = await compareWithReference(trees, flags.all ? ['--all'] : []);
    console.log(renderReference(comparisons));
    if (comparisons.some(({ differences }) => differences.length > 0)) process.exitCode = 1;
  });
program
  .command('scale')
  .description('time `check` on a million lines against a bare parse')
  .option('--runs <count>', `runs for each size (default: ${SCALE_RUNS})`, count)
  .action(scale);
program
  .command('growth')
  .description('time generated code of several shapes, and an eighth of each')
  .option('--shape <names>', 'only these shapes', names)
  .action(async ({ shape }: { shape?: string[] }) => publish('growth', await measureGrowth(shape), Boolean(shape)));
program
  .command('editor')
  .description('time keystrokes and start-up over LSP, and watch memory')
  .option('--edits <count>', `edits for the memory measure (default: ${EDITS})`, count)
  .action(editor);
program
  .command('parse')
  .description('list the syntax errors in the files that the packages below these folders compile')
  .argument('<folders...>')
  .action(listSyntaxErrors);
program
  .command('report')
  .description('print the tables of the last whole run of each part')
  .option('--write', 'put them into docs/benchmarks.md')
  .action(({ write }: { write?: boolean }) => (write ? writeReport() : printReport()));

// `| head` closes the pipe early.
process.stdout.on('error', () => process.exit());

program.parseAsync().catch((error: Error) => {
  console.error(`error: ${error.message}`);
  process.exit(2);
});
