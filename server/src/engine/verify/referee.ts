import { createHash } from 'node:crypto';
import {
  errorsBeyond,
  regressionsOf,
  uniqueErrors,
  verdictOf,
  type Build,
  type CompilerError,
  type Verdict,
} from '../../cargo/build';
import type { Compiler } from '../../cargo/compiler';
import type { Package } from '../../project/model';
import { attemptOf, unsavedTexts } from './compiling';
import type { Engine } from '../engine';
import type { Share } from '../scope';
import type { Task } from '../task';

/** A code fence, or an indented block after an empty line of a doc comment. */
const DOC_CODE = /```|~~~|\/\/[/!]\s*\n\s*\/\/[/!](?: {4}|\t)/;

/** Says whether what is staged compiles as well as the workspace did before. */
export class Referee {
  private readonly baselines: Build[] = [];
  private readonly rulings = new Map<string, CompilerError[]>();
  private doctestBaseline: CompilerError[] | undefined;

  private constructor(
    private readonly engine: Engine,
    private readonly compiler: Compiler,
    private readonly shares: readonly Share[],
    private readonly original: ReadonlyMap<string, string>,
    private readonly task: Task,
  ) {}

  /** `original` holds the unsaved texts from before the migration. */
  static async create(
    ...args: [Engine, Compiler, readonly Share[], ReadonlyMap<string, string>, Task]
  ): Promise<Referee> {
    const referee = new Referee(...args);
    const { compiler, original, task } = referee;
    for (const features of compiler.featureSets) {
      referee.baselines.push(await compiler.check(attemptOf(original, features, 'cargo check, before', task)));
    }
    return referee;
  }

  verdict(workspace: string): Verdict {
    const verdict = verdictOf(workspace, this.baselines);
    return this.documented().length > 0
      ? { ...verdict, detail: `${verdict.detail}, and compiled the doctests` }
      : verdict;
  }

  /** The errors that the staged text adds. Doctests are slow, so they come last and can be left out. */
  async objections(stage: string, withDoctests = true): Promise<CompilerError[]> {
    const texts = unsavedTexts(this.engine, this.shares);
    const hash = createHash('sha256');
    for (const [file, text] of texts) hash.update(`${file}\0${text}\0`);
    const state = hash.digest('hex');
    const errors = await this.ruling(`code ${state}`, () => this.checkCode(texts, stage));
    return errors.length > 0 || !withDoctests ? errors : this.ruling(`docs ${state}`, () => this.checkDoctests(texts));
  }

  private async ruling(key: string, rule: () => Promise<CompilerError[]>): Promise<CompilerError[]> {
    if (!this.rulings.has(key)) this.rulings.set(key, await rule());
    return this.rulings.get(key)!;
  }

  private async checkCode(texts: ReadonlyMap<string, string>, stage: string): Promise<CompilerError[]> {
    const errors: CompilerError[] = [];
    for (const before of this.baselines.filter((build) => build.succeeded || build.units.size > 0)) {
      const after = await this.compiler.check(attemptOf(texts, before.features, stage, this.task));
      for (const error of regressionsOf(before, after)) errors.push(error);
    }
    return uniqueErrors(errors);
  }

  private async checkDoctests(texts: ReadonlyMap<string, string>): Promise<CompilerError[]> {
    const packages = this.documented();
    if (packages.length === 0) return [];
    const { features } = this.baselines.findLast((build) => build.succeeded)!;
    const compile = (state: ReadonlyMap<string, string>): Promise<CompilerError[]> =>
      this.compiler.checkDoctests(attemptOf(state, features, 'Compiling doctests', this.task), packages);
    const after = await compile(texts);
    return after.length > 0 ? errorsBeyond((this.doctestBaseline ??= await compile(this.original)), after) : [];
  }

  /** The packages whose doctests can be compiled, and are worth a full build of their dependencies. */
  private documented(): Package[] {
    if (!this.compiler.checksDoctests || !this.baselines.some((build) => build.succeeded)) return [];
    return this.shares.flatMap(({ package: member, files }) =>
      member?.targets.some((target) => target.hasDoctests) &&
      files.some((file) => DOC_CODE.test(this.engine.files.tryRead(file) ?? ''))
        ? [member]
        : [],
    );
  }
}
