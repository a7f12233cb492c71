import { keyOf, type Place } from '../oracle/diagnostics';
import type { Configuration, Step } from '../oracle/stages';
import type { ProductFinding } from '../support/product';
import { evaluateCfg } from './cfg';
import type { MacroArm } from './macro-arms';

/** rustc checks these on a macro's definition, whether or not anything calls it. */
const DEFINITION_LINTS = new Set([
  'keyword_idents_2018',
  'keyword_idents_2024',
  'rust_2021_prefixes_incompatible_syntax',
  'rust_2021_incompatible_or_patterns',
  'rust_2024_guarded_string_incompatible_syntax',
  'edition_2024_expr_fragment_specifier',
]);

export type Claim = 'certain' | 'possible' | 'harmless';

/** `undecided`: we cannot tell that the macro arm was expanded, or that the `cfg` held. */
export type Standing = 'confirmed' | 'unconfirmed' | 'unexpanded' | 'uncompiled';

/** One lint on one line, reported by rustc, by the product or by both. */
export interface Entry extends Place {
  standing: Standing | 'missed';
  /** Absent for a miss. */
  claim?: Claim;
  /** rustc's for a miss, otherwise the product's. */
  message: string;
  rendered?: string;
}

type ArmFinder = (file: string) => MacroArm[];

const CLAIMS: Claim[] = ['certain', 'possible', 'harmless'];
const STANDINGS: Standing[] = ['confirmed', 'unconfirmed', 'unexpanded', 'uncompiled'];

export function compare(step: Step, ours: ProductFinding[], armsIn: ArmFinder): Entry[] {
  const theirs = new Set(step.findings.map(keyOf));
  const judged = ours.map((finding) => {
    const { lint, file, line, message, impact, certainty } = finding;
    const standing: Standing = theirs.has(keyOf(finding)) ? 'confirmed' : standingOf(finding, step, armsIn);
    const claim: Claim = impact === 'harmless' ? impact : certainty;
    return { lint, file, line, message, standing, claim };
  });
  // Of several findings on one line, the one that rustc saw best and that claims most stands for all.
  judged.sort(
    (a, b) =>
      STANDINGS.indexOf(a.standing) - STANDINGS.indexOf(b.standing) ||
      CLAIMS.indexOf(a.claim) - CLAIMS.indexOf(b.claim),
  );
  const missed = step.findings.map((finding): Entry => ({ ...finding, standing: 'missed' }));
  const entries = new Map<string, Entry>();
  for (const entry of [...judged, ...missed]) if (!entries.has(keyOf(entry))) entries.set(keyOf(entry), entry);
  return [...entries.values()];
}

/** For a finding that rustc does not have: did rustc look at that code? */
function standingOf(finding: ProductFinding, step: Step, armsIn: ArmFinder): Standing {
  if (finding.context !== 'code' && finding.context !== 'macro') return 'uncompiled';
  const readers = step.configurations.filter(({ files }) => files.includes(finding.file));
  const holds = readers.map(({ cfg }) => finding.cfg === null || evaluateCfg(finding.cfg, new Set(cfg)));
  const active = readers.filter((_, index) => holds[index]);
  if (active.length === 0) return holds.includes(undefined) ? 'unexpanded' : 'uncompiled';

  const arm = armsIn(finding.file).findLast((candidate) => isWithin(candidate, finding));
  if (!arm || (!arm.nested && DEFINITION_LINTS.has(finding.lint))) return 'unconfirmed';
  return wasExpanded(arm, finding.file, active, step) ? 'unconfirmed' : 'unexpanded';
}

function isWithin(arm: MacroArm, { line }: Place): boolean {
  return arm.firstLine <= line && line <= arm.lastLine;
}

function wasExpanded(arm: MacroArm, file: string, active: Configuration[], step: Step): boolean {
  if (arm.nested) return false;
  const callsItUnused = (place: Place): boolean =>
    place.file === file && place.line === (place.lint === 'unused_macros' ? arm.nameLine : arm.firstLine);
  if (arm.warnsIfUnused) return active.some(({ unusedMacros }) => !unusedMacros.some(callsItUnused));
  return step.findings.some(
    (other) => other.file === file && isWithin(arm, other) && !DEFINITION_LINTS.has(other.lint),
  );
}
