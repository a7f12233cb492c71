import type { RustcDiagnostic, RustcSpan } from '../cargo/messages';
import type { Report } from '../../lints/declaration';
import type { DestructorKind } from '../../semantics/drops/named-destructors';

/** What is known of a destructor that rustc names. */
export interface Destructor {
  readonly isOwn: boolean;
  /** Undefined if it cannot be read. */
  readonly kind: DestructorKind | undefined;
}

type Judgement = Pick<Report, 'impact' | 'certainty'>;

const IN_TRAIT_OBJECT: Destructor = { isOwn: false, kind: 'generic' };

const mayBeNoticed = ({ kind }: Destructor): boolean => kind === 'noticeable' || kind === undefined;

/**
 * rustc warns of any destructor, and notes where each is written. That lets us judge a drop whose type we could not
 * infer. Undefined if that settles nothing.
 */
export function judgeDrops(
  { spans, children }: RustcDiagnostic,
  destructorAt: (span: RustcSpan) => Destructor,
): Judgement | undefined {
  const sooner = spans.flatMap(({ label }) => /(`[^`]+`) is dropped last/.exec(label ?? '')?.[1] ?? []);
  const sides: [Destructor[], Destructor[]] = [[], []];
  for (const { message, spans: places } of children) {
    if (!message.includes('destructor') || places.length === 0) continue;
    const isSooner = sooner.length === 0 || sooner.some((name) => message.startsWith(name));
    sides[isSooner ? 0 : 1].push(message.includes('trait object') ? IN_TRAIT_OBJECT : destructorAt(places[0]));
  }
  // Its list of what is dropped later may be cut short, so only the other can show that nothing changes.
  if (sides[0].length > 0 && sides[0].every(({ kind }) => kind === 'inert'))
    return { impact: 'harmless', certainty: 'possible' };
  const runsOwnCode = sides.flat().some((destructor) => destructor.isOwn && mayBeNoticed(destructor));
  const areBothNoticed = sides.every((side) => side.length === 0 || side.some(mayBeNoticed));
  return runsOwnCode && areBothNoticed ? { impact: 'behavior', certainty: 'certain' } : undefined;
}
