import { constants } from 'node:os';
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { split } from 'shlex';
import { description, name, version } from '../../../package.json';
import { unknownLintNames } from '../engine/options';
import { parseRename, RenameError, type RenameRequest } from '../engine/rename';
import { WorklistError } from '../engine/worklist';
import { FileError } from '../project/files/file-store';
import { GitError } from '../pull-request/checkout';
import { EDITIONS, parseEdition, type Edition } from '../syntax/edition';
import { check, fix } from './commands/check';
import { clearCache } from './commands/clear-cache';
import { explainLint, listLints, unknownLintMessage } from './commands/lints';
import { abortOnSignals } from './interruption';
import { ExitCode, exitCodeOf, type Outcome } from './results/outcome';
import { printOutcome } from './results/reporting';
import { Session, type Flags } from './session';
import { CommandError, print, printable, ProgressBar } from './terminal';

const SHELL_WORDS = ['&&', '||', '|'];

const EPILOGUE = `
With no command, or with --stdio, it runs the language server.

Exit codes:
  0  nothing is left that certainly breaks on the target edition
  1  something is
  2  the tool could not do its job, or had to skip a file`;

function edition(text: string): Edition {
  const parsed = parseEdition(text);
  if (!parsed) throw new InvalidArgumentError(`The editions are ${EDITIONS.join(', ')}.`);
  return parsed;
}

function names(text: string, earlier: string[] = []): string[] {
  const listed = text.split(',').flatMap((part) => part.trim() || []);
  if (listed.length === 0) throw new InvalidArgumentError('It names nothing.');
  return [...earlier, ...listed];
}

function lintNames(text: string, earlier?: string[]): string[] {
  const listed = names(text, earlier);
  const [unknown] = unknownLintNames(listed);
  if (unknown) throw new CommandError(unknownLintMessage(unknown));
  return listed;
}

function renames(text: string, earlier: RenameRequest[] = []): RenameRequest[] {
  try {
    return [...earlier, parseRename(text)];
  } catch (error) {
    throw error instanceof RenameError ? new CommandError(`--rename ${text}: ${error.message}`) : error;
  }
}

const renameOption = (): Option =>
  new Option('--rename <name=new>', 'give `gen`, or the one at `path::to::gen`, a new name; may be repeated').argParser(
    renames,
  );

function count(text: string): number {
  if (!/^[1-9]\d{0,2}$/.test(text)) throw new InvalidArgumentError('It must be a number from 1 to 999.');
  return Number(text);
}

const formatOption = (...others: string[]): Option =>
  new Option('--format <format>', 'how to print').choices(['human', 'json', ...others]).default('human');

const jobsOption = (): Option =>
  new Option('-j, --jobs <count>', 'threads to use (default: by size, cores and memory)').argParser(count);

function repeated(text: string, earlier: string[] = []): string[] {
  if (text.trim() === '') throw new InvalidArgumentError('It names nothing.');
  return [...earlier, text];
}

function commandLines(text: string, earlier: string[][] = []): string[][] {
  let words: string[];
  try {
    words = split(text);
  } catch {
    throw new InvalidArgumentError('A quote is not closed.');
  }
  if (words.length === 0) throw new InvalidArgumentError('It names nothing.');
  if (words.some((word) => SHELL_WORDS.includes(word)))
    throw new InvalidArgumentError('No shell runs it. Repeat the flag, or name a script.');
  return [...earlier, words];
}

function release(text: string): string {
  if (!/^1\.\d+(\.\d+)?$/.test(text)) throw new InvalidArgumentError('It must be a release of Rust, such as 1.88.');
  return text;
}

const commitOption = (): Option =>
  new Option('--commit', 'make one git commit for each step').conflicts(['diff', 'allowDirty']);

const withBuildOptions = (command: Command): Command =>
  command
    .option('--features <features>', 'also have cargo build with this set of features; may be repeated', repeated)
    .option('--target <triple>', 'also have cargo build for this target; may be repeated', repeated);

const cacheFolderOption = (): Option =>
  new Option('--cache-dir <folder>', "where the cache is (default: in the user's cache folder)");

/** Runs the command to its end, or until a signal asks it to stop. */
async function runOnProject(
  work: (session: Session) => Promise<Outcome>,
  paths: string[],
  flags: Flags,
): Promise<number> {
  const needsCargo = (['features', 'target', 'test', 'accept'] as const).find((flag) => flags[flag] && !flags.verify);
  if (flags.verifyWith && !flags.verify) throw new CommandError('--verify-with cannot be used with --no-verify');
  if (needsCargo) {
    const advice = flags.verify === false ? 'leave out --no-verify' : 'add --verify';
    throw new CommandError(`--${needsCargo} only bears on what cargo builds; ${advice}`);
  }
  const stop = new AbortController();
  const stopListening = abortOnSignals(stop);
  const bar = new ProgressBar();
  let outcome: Outcome | undefined;
  try {
    const session = await Session.open(paths, flags, { signal: stop.signal, onProgress: bar.show });
    outcome = await work(session);
    session.engine.save();
  } catch (error) {
    if (!stop.signal.aborted) throw error;
  } finally {
    bar.clear();
    stopListening();
  }
  if (!outcome) {
    await print(process.stderr, 'Interrupted; no file was changed.\n');
    return 128 + constants.signals[stop.signal.reason as NodeJS.Signals];
  }
  await printOutcome(outcome, flags);
  return exitCodeOf(outcome);
}

function createProgram(finish: (code: number) => void): Command {
  const program = new Command(name)
    .description(description)
    .version(version)
    .exitOverride()
    .addHelpText('after', EPILOGUE);
  const onProject = (verb: string, summary: string, work: (session: Session) => Promise<Outcome>): Command =>
    program
      .command(verb)
      .description(summary)
      .argument('[paths...]', 'workspaces, packages, folders or files (default: .)')
      .option('--to <edition>', 'the edition to move to (default: the newest)', edition)
      .option('--edition <edition>', 'the edition of files that nothing describes (default: 2015)', edition)
      .option('--project <file>', 'a rust-project.json that describes the crates; may be repeated', repeated)
      .option('-p, --package <name>', 'only this package; may be repeated', names)
      .option('--select <lints>', 'only these lints or groups, separated by commas', lintNames)
      .option('--ignore <lints>', 'not these lints or groups', lintNames)
      .option('--all', 'also harmless and allowed findings')
      .option('--diff', 'print the fixes as a patch, and write nothing')
      .option('--apply-review', 'also take the fixes that need review')
      .addOption(jobsOption())
      .option('--no-cache', 'neither read nor write the cache')
      .addOption(cacheFolderOption())
      .addOption(formatOption('short', 'github', 'sarif', 'markdown'))
      .addOption(new Option('--color <when>', 'when to colour').choices(['auto', 'always', 'never']).default('auto'))
      .action(async (paths: string[], flags: Flags) => finish(await runOnProject(work, paths, flags)));

  withBuildOptions(onProject('check', 'report what stands in the way of a newer edition', check)).addOption(
    new Option('--verify', "merge rustc's findings with ours; runs cargo check").conflicts('diff'),
  );
  onProject('fix', 'apply the automatic fixes, and leave the edition alone', fix)
    .addOption(commitOption())
    .addOption(renameOption())
    // `cargo fix` needs it, so people type it.
    .addOption(new Option('--allow-dirty').hideHelp());
  const verified = (verb: 'migrate' | 'tidy', summary: string): Command => {
    const work = async (session: Session): Promise<Outcome> =>
      (await import('./commands/migrate')).migrate(
        session,
        verb === 'tidy' ? 'only' : session.flags.tidy ? 'also' : undefined,
      );
    return withBuildOptions(onProject(verb, summary, work))
      .option('--test', 'also run the tests before and after, in the copy')
      .option('--verify-with <command>', 'also run this before and after, in the copy; may be repeated', commandLines)
      .option('--accept <functions>', 'let these compile to other code; may be repeated', names)
      .option('--no-compare', 'do not compare the compiled code before and after')
      .option('--no-verify', 'do not run cargo')
      .option('--rust-version <release>', 'when tidying, raise rust-version to this', release)
      .addOption(renameOption())
      .addOption(commitOption())
      .option('--allow-dirty', 'run even if the git checkout has uncommitted changes');
  };
  verified('migrate', 'fix, set the edition, and have cargo verify').option('--tidy', 'then do what `tidy` does');
  verified('tidy', "after the move, take the new style, the edition's idioms and Clippy's fixes");
  program
    .command('lints')
    .description('list the lints')
    .addOption(formatOption())
    .action(({ format }: Flags) => print(process.stdout, listLints(format)));
  program
    .command('explain')
    .description('explain a lint')
    .argument('<lint>', 'the name of a lint or group')
    .addOption(formatOption())
    .action((lint: string, { format }: Flags) => print(process.stdout, explainLint(lint, format)));
  program
    .command('clear-cache')
    .description('remove what earlier runs have cached')
    .addOption(cacheFolderOption())
    .action((flags: Flags) => print(process.stdout, clearCache(flags)));
  return program;
}

/** Returns the exit code. */
export async function runCommand(args: readonly string[]): Promise<number> {
  // `print` hears of a failed write through its callback, but an event with no listener would end the process.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
  let code: number = ExitCode.Clean;
  try {
    await createProgram((result) => (code = result)).parseAsync(args, { from: 'user' });
    return code;
  } catch (error) {
    // Commander has printed its own message.
    if (error instanceof CommanderError) return error.exitCode === 0 ? ExitCode.Clean : ExitCode.Failed;
    const isExpected = [CommandError, WorklistError, FileError, GitError, RenameError].some(
      (kind) => error instanceof kind,
    );
    const { message, stack, syscall } = error as NodeJS.ErrnoException;
    const text = isExpected || syscall ? message : `this is a bug in ${name}: ${stack ?? String(error)}`;
    process.stderr.write(`error: ${text.split('\n').map(printable).join('\n')}\n`);
    return ExitCode.Failed;
  }
}
