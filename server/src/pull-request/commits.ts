import { join } from 'node:path';
import { combinedChanges, type Step } from '../engine/steps';
import type { FileChange } from '../project/files/file-store';
import { portableRelative, realPathOf } from '../project/files/paths';
import { lineEndAt } from '../syntax/text';
import { textIfReadable } from '../project/files/plain-reads';
import { runProgram, type ProgramResult } from '../verify/tools/program';
import { askGit, causeOf, checkoutOf, GitError, uncommittedFiles } from './checkout';
import { areConventional, commitMessageOf } from './commit-message';

const BLAME_FILE = '.git-blame-ignore-revs';
const SUBJECTS_READ = 30;

export interface Commit {
  hash: string;
  subject: string;
}

export interface Committed {
  commits: Commit[];
  /** The step that git or a hook refused, and what it printed. That step is staged, and the later ones are only written. */
  stopped?: { title: string; output: string };
}

/** The git checkout that the steps are committed in, on its current branch and as its user. Nothing is pushed. */
export class Committer {
  private constructor(
    readonly top: string,
    private readonly isConventional: boolean,
  ) {}

  /**
   * Ask before the work begins.
   * @throws GitError if the folder is in no checkout, or git does not know who commits
   */
  static async open(folder: string): Promise<Committer> {
    const cwd = checkoutOf(folder);
    if (!cwd) throw new GitError(`cannot commit, since ${folder} is not in a git checkout`);
    const identity = await askGit(['var', 'GIT_COMMITTER_IDENT'], { cwd });
    if (!identity.succeeded) throw new GitError(`cannot commit in ${cwd} (${causeOf(identity)})`);
    const { stdout } = await askGit(['log', '--no-merges', '--no-show-signature', '--format=%s', `-${SUBJECTS_READ}`], {
      cwd,
    });
    return new Committer(cwd, areConventional(stdout.split('\n').filter(Boolean)));
  }

  /** Any of them could end up in a commit. */
  dirtyFiles(): Promise<string[]> {
    return uncommittedFiles(this.top);
  }

  /**
   * Writes and commits one step after the other, so that hooks see each by itself. Whatever happens, all end up written.
   * @param write Puts changes on disk, all or none.
   * @throws GitError before anything is written, if a file belongs to another checkout
   */
  async commit(steps: readonly Step[], write: (changes: FileChange[]) => void | Promise<void>): Promise<Committed> {
    const foreign = combinedChanges(steps).find(({ file }) => checkoutOf(file) !== this.top);
    if (foreign)
      throw new GitError(`cannot commit ${foreign.file} in ${this.top}, since it lies in another checkout or in none`);
    const commits: Commit[] = [];
    const pending = steps.filter(({ changes }) => changes.length > 0);
    for (let step = pending.shift(); step; step = pending.shift()) {
      await write(step.changes);
      const message = commitMessageOf(step, this.isConventional);
      const result = await this.commitFiles(step.changes, message);
      if (result && !result.succeeded) {
        await write(combinedChanges(pending));
        return { commits, stopped: { title: step.title, output: (result.stdout + result.stderr).trim() } };
      }
      if (!result) continue;
      const hash = (await askGit(['rev-parse', 'HEAD'], { cwd: this.top })).stdout.trim();
      commits.push({ hash, subject: message.split('\n')[0] });
      if (step.kind === 'style') pending.unshift(this.hidingFromBlame(hash, step.title));
    }
    return { commits };
  }

  /** Undefined if git ignores all of the files. */
  private async commitFiles(changes: readonly FileChange[], message: string): Promise<ProgramResult | undefined> {
    const cwd = this.top;
    const names = changes.map(({ file }) => portableRelative(cwd, realPathOf(file)));
    const ignored = (await askGit(['check-ignore', '-z', '--stdin'], { cwd, input: names.join('\0') })).stdout.split(
      '\0',
    );
    const input = names.filter((name) => !ignored.includes(name)).join('\0');
    if (input === '') return undefined;
    const added = await runProgram('git', ['update-index', '--add', '--remove', '-z', '--stdin'], {
      cwd,
      input: `${input}\0`,
    });
    // Signing may ask for a passphrase.
    return added.succeeded
      ? runProgram('git', ['commit', '--quiet', '--file=-'], { cwd, input: message, keepsTerminal: true })
      : added;
  }

  private hidingFromBlame(hash: string, title: string): Step {
    const file = join(this.top, BLAME_FILE);
    const before = textIfReadable(file);
    const old = before?.trim() ? `${before.trimEnd()}\n\n` : '';
    const after = `${old}# ${title}\n${hash}\n`.replace(/\r?\n/g, lineEndAt(before ?? '', 0));
    const why =
      'The commit that is listed only changes the layout. It must be merged as it is, not squashed or rebased.';
    return {
      kind: 'blame',
      title: 'Hide the new style from `git blame`',
      notes: { why },
      changes: [{ file, before, after }],
    };
  }
}
