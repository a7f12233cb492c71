import { dirname } from 'node:path';
import { migrateShares, type Migration } from '../engine/migration';
import { MigrationRun, type Circumstances } from '../engine/migration-run';
import { unverified, type CompilerError, type Verdict } from '../engine/verdict';
import { isWithin, realPathOf } from '../project/files/paths';
import { workspaceFolderOf } from '../project/model';
import { OLDEST_EDITION } from '../syntax/edition';
import { commandCheck, type CommandPlace } from './checks/commands';
import { CopyContents } from './copy/contents';
import { Shadow } from './copy/shadow';
import { Verifier } from './verifier';
import type { Version } from './version';
import { listed } from './wording';
import type { Workspace } from './workspace';

// Without Cargo, the only check is the user's own build. It says nothing of which change it objects to, so there are
// three outcomes: all is kept, only the fixes are, or nothing is.

const NOT_GIVEN = "only the project's own build can check it; give its commands with --verify-with";

/** Makes a new copy for each run of the commands: a build folder would remember the old edition. */
class FreshCopies implements CommandPlace {
  readonly env = {};
  readonly file: string;
  readonly signal: AbortSignal | undefined;
  private shadow: Shadow | undefined;

  constructor(
    private readonly workspace: Workspace,
    readonly folder: string,
  ) {
    [this.file, this.signal] = [workspace.manifest, workspace.options.signal];
  }

  show({ texts }: Version): ReturnType<CommandPlace['show']> {
    this.remove();
    const { packages, files } = this.workspace;
    const realRoot = realPathOf(workspaceFolderOf(packages[0]));
    const shadow = (this.shadow = new Shadow(realRoot));
    // The user's build folder names the original sources, so a build in a copy of it would not see the changes.
    const home = realPathOf(dirname(this.file));
    const contents = new CopyContents(shadow, isWithin(home, realRoot) ? [] : [home], []);
    contents.addPackage(realRoot);
    contents.addSurroundings(realRoot);
    contents.widen();
    shadow.show(texts);
    // Make goes by times, and would not build a crate again only because its edition has changed.
    for (const file of files.map(realPathOf)) if (shadow.has(file)) shadow.putAgain(file);
    return { shadow, realRoot, makeWhole: () => undefined };
  }

  announce(stage: string): void {
    this.workspace.options.onProgress?.({ stage, done: 0 });
  }

  remove(): void {
    this.shadow?.remove();
    this.shadow = undefined;
  }
}

/** Migrates crates that Cargo does not build, and has the commands of `verifyWith` judge the result, in a copy. */
export async function migrateWithOwnBuild(workspace: Workspace): Promise<Migration> {
  const { engine, shares, manifest } = workspace;
  const options = { ...workspace.options, formatter: await workspace.rustfmt() };
  const original = workspace.version();
  let run: MigrationRun | undefined;
  const plan = (circumstances?: Circumstances): Promise<Migration> => {
    run?.log.rewind(0);
    return migrateShares((run = new MigrationRun(engine, options, circumstances)), shares);
  };
  const whole = await plan();
  if (run!.log.mark === 0) return whole;
  if (!options.verifyWith) return { ...whole, verification: [unverified(manifest, NOT_GIVEN)] };

  const { commands, folder } = options.verifyWith;
  const copies = new FreshCopies(workspace, folder);
  try {
    const check = commandCheck(copies, ...commands);
    const verifier = new Verifier([check], original);
    const { gap, oldErrors = [], objections = [] } = await verifier.compare(check, workspace.version());
    const during = (when: CompilerError['during'], errors: CompilerError[]): CompilerError[] =>
      errors.map((error) => ({ ...error, during: when }));
    if (gap) {
      const notes = ['The commands run one after another, in a copy of the sources that has no build folder.'];
      return { ...whole, verification: [{ ...unverified(manifest, gap), notes, errors: during('before', oldErrors) }] };
    }
    const names = listed(commands.map((words) => `\`${words.join(' ')}\``));
    const passed = (what: string): Verdict[] => [
      { ...unverified(manifest, `${names} passed before, and ${what}`), status: 'verified' },
    ];
    if (objections.length === 0) return { ...whole, verification: passed('after') };

    const fixed = await plan({ refusal: `${objections[0].message} on the new edition` });
    const { objections: toFixes = [] } = await verifier.compare(check, workspace.version());
    if (toFixes.length === 0)
      return { ...fixed, compilerErrors: during('edition', objections), verification: passed('with the fixes alone') };
    const nothing = await plan({
      barrier: { edition: OLDEST_EDITION, reason: `${toFixes[0].message} with the fixes` },
    });
    return { ...nothing, compilerErrors: during('fix', toFixes) };
  } finally {
    copies.remove();
  }
}
