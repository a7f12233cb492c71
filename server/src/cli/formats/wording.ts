import { ALL_LINTS } from '../../lints/registry';
import type { FindingRecord } from '../results/records';

export type Severity = 'error' | 'warning' | 'note';

/** What makes the exit code 1 is an error. */
export function severityOf(record: FindingRecord): Severity {
  if (record.blocking) return 'error';
  return record.impact === 'harmless' || record.impact === 'style' || record.allowed ? 'note' : 'warning';
}

const CONSEQUENCES = {
  error: ['this does not compile', 'this may not compile'],
  behavior: ['this behaves differently', 'this may behave differently'],
  warning: ['this gets a warning', 'this may get a warning'],
  harmless: ['nothing observable changes here', 'nothing observable changes here'],
  style: ['this is left over from the move', 'this may be left over from the move'],
};

export function consequenceOf({ lint, edition, impact, certainty }: FindingRecord): string {
  const doubt = Number(certainty === 'possible');
  if (ALL_LINTS.some(({ name, phase }) => phase === 'ahead' && name === lint))
    return `before edition ${edition}, ${CONSEQUENCES.error[doubt]}`;
  return `on edition ${edition}, ${CONSEQUENCES[impact][doubt]}`;
}

/** For formats that have one line a finding. */
export function headlineOf(record: FindingRecord): string {
  return record.certainty === 'possible' ? `${record.message} (possible)` : record.message;
}
