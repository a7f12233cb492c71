import { planBump, type PlannedBump } from '../lints/cargo/edition-bump';
import { rustfmtConfigsOf } from '../lints/cargo/rustfmt-config';
import { planNewStyle, planOldStyle } from '../lints/cargo/rustfmt-style';
import { ToolChanges, type LineToUpdate } from '../lints/cargo/tool-files/tool-changes';
import type { Package } from '../project/model';
import { FIRST_RUST_OF, OLDEST_EDITION, type Edition } from '../syntax/edition';
import { BuildEditions } from './build-editions';
import type { EditLog } from './edit-log';
import type { Engine } from './engine';
import type { Formatter } from './formatter';
import type { Notes, StepHeading } from './steps';

export const headingOfBump = (edition: Edition, notes: Notes): StepHeading => ({
  kind: 'edition',
  title: `Move to Rust ${edition}`,
  notes,
});

/** Stages the steps that change how packages are built and formatted. Each method returns what it has to say. */
export class ManifestSteps {
  readonly builds: BuildEditions;
  private readonly tools: ToolChanges;

  constructor(
    private readonly engine: Engine,
    private readonly log: EditLog,
    private readonly formatter: Formatter | undefined,
  ) {
    this.builds = new BuildEditions(engine);
    this.tools = new ToolChanges(engine.files, engine.projects);
  }

  /** With `inTools`, also in the files of CI and other tools. */
  raiseRust(packages: readonly Package[], rust: string, inTools = true): Notes {
    const { files, projects } = this.engine;
    const plans = [
      planBump(files, projects, this.current(packages), OLDEST_EDITION, rust),
      ...(inTools ? [this.tools.raiseRust(this.current(packages), rust)] : []),
    ];
    const notes = this.stage(...plans);
    this.log.closeStep({ kind: 'rust-version', title: 'Raise the minimum Rust version', notes });
    return notes;
  }

  /** Two steps: the Rust that the edition needs, and the edition. */
  async bump(packages: readonly Package[], edition: Edition): Promise<Notes> {
    const { files, projects } = this.engine;
    const raised = this.raiseRust(packages, FIRST_RUST_OF[edition]);
    const bumped = this.stage(
      planBump(files, projects, this.current(packages), edition),
      this.builds.plan(packages, edition),
    );
    const restyled = edition === 2024 ? await this.restyledAmong(this.current(packages)) : [];
    // rustfmt has answered what the bump could only warn of.
    if (this.formatter || restyled.length > 0) delete bumped.style;
    const notes = {
      ...bumped,
      ...this.stage(planOldStyle(files, projects, restyled), this.tools.setEdition(this.current(packages), edition)),
    };
    this.log.closeStep(headingOfBump(edition, notes));
    return { ...raised, ...notes };
  }

  async takeNewStyle(packages: readonly Package[]): Promise<Notes> {
    const { files, projects } = this.engine;
    const { mark } = this.log;
    const notes = this.stage(planNewStyle(files, projects, this.current(packages)));
    const changes = (await this.formatter?.restyle(this.current(packages))) ?? 'rustfmt was not found';
    if (typeof changes === 'string') {
      this.log.rewind(mark);
      return { 'new style': `The 2024 style was not taken, because ${changes}.` };
    }
    for (const { file, after } of changes) this.log.stageText(file, after);
    const why = 'rustfmt lays code out a little differently on this edition. Nothing but the layout changes.';
    this.log.closeStep({ kind: 'style', title: 'Format in the 2024 style', notes: { why, ...notes } });
    return changes.length > 0
      ? {
          ...notes,
          style: `Formatted ${changes.length === 1 ? '1 file' : `${changes.length} files`} in the 2024 style.`,
        }
      : notes;
  }

  /** What is left to a person: in the build files of the packages that were `behind`, and in other tools' files. */
  linesToUpdate(behind: readonly Package[], moved: readonly Package[], target: Edition): LineToUpdate[] {
    const inBuilds = this.builds.leftBehind(behind, target);
    const isListed = ({ file, line }: LineToUpdate): boolean =>
      inBuilds.some((each) => each.file === file && each.line === line);
    return [...inBuilds, ...this.tools.leftBehind(moved).filter((each) => !isListed(each))];
  }

  /** With no formatter to ask, a configuration shows that the project cares for its style. */
  private async restyledAmong(moved: readonly Package[]): Promise<Package[]> {
    if (!this.formatter) return moved.filter((member) => rustfmtConfigsOf(this.engine.files, member).length > 0);
    for (const member of moved) if (await this.formatter.wouldRestyle(member)) return [...moved];
    return [];
  }

  private stage(...plans: PlannedBump[]): Notes {
    this.log.stage(plans.flatMap(({ edits }) => edits));
    return Object.assign({}, ...plans.map(({ notes }) => notes)) as Notes;
  }

  private current(packages: readonly Package[]): Package[] {
    return packages.flatMap((member) => this.engine.projects.packageOf(member.manifestFile) ?? []);
  }
}
