import { describePackage } from '../features/markdown';
import type { UserInterface } from '../session/user-interface';
import { describeReadiness, describeWorkspace, type Outcome, type PackageReadiness } from '../wire/protocol';

/** For editors that have no place of their own for readiness. One package fits a message. */
export function readinessOutcome(ui: UserInterface, packages: readonly PackageReadiness[]): Outcome {
  const verdict = describeWorkspace(packages);
  if (packages.length < 2) return { message: verdict };
  return {
    message: packages.map((entry) => `${entry.name} ${describeReadiness(entry)}.`).join(' '),
    verdict,
    report: ui.writePage('readiness', [`# ${verdict}`, ...packages.map(describePackage)].join('\n\n')),
  };
}
