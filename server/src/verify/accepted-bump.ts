import type { CompilerError } from '../engine/verdict';
import { errorsBeyond } from './cargo/build';
import { LineIndex } from '../syntax/line-index';
import type { Fixed, Group, Move } from '../engine/migration-run';
import type { Share } from '../engine/worklist';
import type { Pinned } from './objection-log';
import { sift } from './search';
import type { Trial } from './accepted-fixes';

const holds = (group: Group, manifest: string | undefined): boolean =>
  manifest !== undefined && group.some((share) => share.package?.manifestFile === manifest);

const REASONS: Record<CompilerError['kind'], string> = {
  code: 'the compiler reports new errors',
  doctest: 'the compiler reports new errors',
  'script-output': 'a build script writes something else',
  test: 'a test that passed fails',
};

/** The bump of one step, for as many packages as cargo accepts on the new edition. */
export class StepMove {
  private movable: Group[];
  private readonly held: Map<Share, string>;
  private readonly refusals = new Map<Group, Pinned[]>();

  constructor(
    private readonly trial: Trial,
    private readonly step: Move,
    private readonly fixed: Fixed,
  ) {
    ({ movable: this.movable, held: this.held } = trial.run.decide(step, fixed));
  }

  /** Moves all that nothing of ours stops, or returns false. */
  async atOnce(): Promise<boolean> {
    if ((await this.objectionsTo(this.movable)).length > 0) return false;
    this.record();
    return true;
  }

  /** The packages that `search` has found cargo to refuse. */
  get refused(): Share[] {
    return [...this.refusals.keys()].flat();
  }

  /** Finds out which can move. The fixes must have passed on the old edition. */
  async search(): Promise<StepMove> {
    let moving = this.movable;
    /** Those whose errors stayed when they did. */
    const wronged: Group[] = [];
    let last: Group[] = [];
    while (moving.length > 0) {
      const errors = await this.objectionsTo(moving);
      if (errors.length === 0) break;
      const stays = (group: Group): boolean =>
        errorsBeyond(errors, this.refusals.get(group)!).length < this.refusals.get(group)!.length;
      wronged.push(...last.filter(stays));
      last = await this.refuse(moving, errors);
      moving = moving.filter((group) => !this.refusals.has(group));
    }
    const cleared = await sift([wronged], (groups) => this.passes([...moving, ...groups]));
    for (const group of cleared) this.refusals.delete(group);
    this.movable = [...moving, ...cleared];
    return this;
  }

  record(): void {
    const { run, complaints } = this.trial;
    const notes = this.stage(this.movable);
    for (const [group, errors] of this.refusals) {
      const templates = complaints.pin(
        errors.flatMap((error) => this.templateOf(group, error) ?? []),
        'edition',
      );
      complaints.add([...templates, ...errors]);
      const reason = templates.length > 0 ? 'code that its macro writes does not compile' : REASONS[errors[0].kind];
      for (const share of group) this.held.set(share, `${reason} on ${this.step.edition}`);
    }
    run.record(this.step, this.fixed, notes, this.held);
  }

  /** What a macro writes has the edition of the package that defines it, so that one is suspected before its user. */
  private async refuse(moving: Group[], errors: Pinned[]): Promise<Group[]> {
    for (const suspectOf of [(error: Pinned) => error.writer?.manifest, (error: Pinned) => error.manifest]) {
      const errorsOf = (group: Group): Pinned[] => errors.filter((error) => holds(group, suspectOf(error)));
      const suspects = moving.filter((group) => errorsOf(group).length > 0);
      for (const group of suspects) this.refusals.set(group, errorsOf(group));
      if (suspects.length > 0) return suspects;
    }
    const kept = await sift([moving], (groups) => this.passes(groups));
    const culprits = kept.length < moving.length ? moving.filter((group) => !kept.includes(group)) : moving;
    for (const group of culprits) this.refusals.set(group, errors);
    return culprits;
  }

  /** The place to mend, if the error is in a user of the group's macro. */
  private templateOf(group: Group, error: CompilerError): CompilerError | undefined {
    if (!error.manifest || holds(group, error.manifest)) return undefined;
    const library = group.flatMap((share) => share.package?.targets ?? []).find((target) => target.isProcMacro);
    const writer = holds(group, error.writer?.manifest) ? error.writer : undefined;
    const place =
      this.doubtedTemplateOf(group) ?? writer ?? (library && { file: library.rootFile, line: 1, column: 1 });
    if (!place) return undefined;
    const name = writer ? `\`${writer.name}\`` : 'a macro of this package';
    const message = `mend the template of ${name}: on ${this.step.edition}, what it writes fails with "${error.message}"`;
    const { file, line, column } = place;
    return { kind: 'code', manifest: writer?.manifest, file, line, column, message, rendered: message };
  }

  /** Our own lints may have seen the fault, without being sure of it. */
  private doubtedTemplateOf(group: Group): Pick<CompilerError, 'file' | 'line' | 'column'> | undefined {
    const results = group.flatMap((share) => share.files).flatMap((file) => this.fixed.results.get(file) ?? []);
    const doubts = results.flatMap(({ file, text, findings }) =>
      findings
        .filter(({ context, impact }) => context === 'generated' && impact === 'error')
        .map(({ span }) => ({ file, ...new LineIndex(text).positionOf(span.start) })),
    );
    return doubts.length === 1 ? doubts[0] : undefined;
  }

  private stage(groups: readonly Group[]): Record<string, string> {
    this.trial.run.log.rewind(this.fixed.mark);
    return this.trial.run.bump(this.step, groups);
  }

  private async objectionsTo(groups: readonly Group[]): Promise<Pinned[]> {
    const { referee, complaints, depth } = this.trial;
    this.stage(groups);
    return complaints.pin(await referee.objections(`cargo check, on ${this.step.edition}`, depth), 'edition');
  }

  private async passes(groups: readonly Group[]): Promise<boolean> {
    return (await this.objectionsTo(groups)).length === 0;
  }
}
