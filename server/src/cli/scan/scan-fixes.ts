import { EditLog } from '../../engine/edit-log';
import type { Engine } from '../../engine/engine';
import { blocksBump } from '../../engine/finding';
import { fixFiles } from '../../engine/fix-files';
import { fixInSteps } from '../../engine/fix-steps';
import { auditOf, countByLint, type FixOptions } from '../../engine/fixing';
import type { Formatter } from '../../engine/formatter';
import type { Step } from '../../engine/steps';
import type { Task } from '../../engine/task';
import { reportOf, type FileReport, type FixSummary } from '../results/entries';
import { Locator } from '../results/records';
import type { ScanRequest } from './scan-job';

/**
 * A fix may edit a file of another package, so all are made by one engine, in which they stay staged.
 * @param inSteps Asks for one step a lint, which takes longer.
 */
export async function fixAll(
  engine: Engine,
  files: readonly string[],
  request: ScanRequest,
  task: Task,
  inSteps?: { formatter: Formatter | undefined },
): Promise<{ reports: FileReport[]; fixes: FixSummary; steps: Step[] }> {
  const named = new Set(request.paths);
  const log = new EditLog(engine.files);
  const options: FixOptions & Task = {
    ...request.options,
    ...task,
    log,
    fixUnlinked: true,
    only: (finding) => finding.context !== 'unlinked' || named.has(finding.file),
  };
  const stepwise = inSteps && (await fixInSteps(engine, files, { ...options, ...inSteps, log }, 'Fixing'));
  const outcomes = stepwise ? [] : await fixFiles(engine, files, options, 'Fixing');
  const applied = stepwise?.applied ?? outcomes.flatMap((outcome) => outcome.applied);
  const results = stepwise ? files.map((file) => stepwise.results.get(file)!) : outcomes.map(({ result }) => result);
  const locator = (): Locator => new Locator((file) => engine.files.tryRead(file));
  const places = locator();
  return {
    steps: log.steps(),
    reports: results.map((result) => reportOf(result, locator(), request.view)),
    fixes: {
      fixed: countByLint(applied),
      blockers: applied.filter(({ finding }) => blocksBump(finding)).length,
      audit: auditOf(log, applied).map((item) => places.auditRecordOf(item)),
    },
  };
}
