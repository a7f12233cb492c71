import { armRootsOf } from '../semantics/bodies/macro-arms';
import { isExportedMacro } from '../syntax/attributes/attributes';
import type { MacroDefinition } from '../syntax/macros/definition';
import type { Fix } from '../lints/declaration';
import { forReview } from '../lints/lint';
import { isUndecided, placeKey, preferred, shift, shiftFixes, type Draft } from './draft';
import { armKey, type DefinitionDraft, type Walker, type WalkResult } from './walker';

/** What the macro calls of one unit show. It is plain data. */
export interface MacroUse {
  readonly expansions: readonly (readonly [arm: string, count: number])[];
  readonly inDefinitions: readonly DefinitionDraft[];
  /** Where it is not the file of the macro. */
  readonly file?: string;
}

/** What the arms show for any arguments at all: one result for each that holds code. */
export function walkArms(definition: MacroDefinition, walker: Walker): WalkResult[] {
  return armRootsOf(definition).map((root) => walker.walk(root));
}

interface Evidence {
  draft: Draft;
  readonly arm: string;
  /** It shows with placeholders for arguments. */
  isGeneral: boolean;
  /** The calls that show it. */
  readonly expansions: Set<string>;
  /** Some call leaves it undecided. */
  isInDoubt: boolean;
  fixesAgree: boolean;
  readonly callerFixes: Map<string, Fix>;
}

const editsOf = ({ fixes }: Draft): string => JSON.stringify(fixes[0]?.edits);

/** The fixes of all callers as one. */
function joinedFix(fixes: Fix[]): Fix[] {
  if (fixes.length === 0) return [];
  const joined = { ...fixes[0], edits: fixes.flatMap(({ edits }) => edits) };
  return [fixes.every(({ applicability }) => applicability === 'automatic') ? joined : forReview(joined)];
}

/**
 * The findings in a macro's definition. One that depends on the arguments is fixed automatically only if every call
 * shows it and wants the same fix, and no crate outside the workspace is likely to call the macro.
 */
export function draftsInDefinition(
  definition: MacroDefinition,
  general: readonly WalkResult[],
  uses: readonly MacroUse[],
  hasUnseenUsers: () => boolean,
): Draft[] {
  const arms = new Set(definition.arms.map((_, index) => armKey(definition, index)));
  const evidence = new Map<string, Evidence>();
  const expansions = new Map<string, number>();
  const note = ({ draft, arm }: DefinitionDraft): Evidence => {
    const key = placeKey(draft);
    if (!evidence.has(key))
      evidence.set(key, {
        draft,
        arm,
        isGeneral: false,
        expansions: new Set(),
        isInDoubt: false,
        fixesAgree: true,
        callerFixes: new Map(),
      });
    const known = evidence.get(key)!;
    known.draft = preferred(known.draft, draft);
    known.fixesAgree &&= isUndecided(draft) || editsOf(known.draft) === editsOf(draft);
    return known;
  };
  const own = ({ inDefinitions }: Pick<MacroUse, 'inDefinitions'>): DefinitionDraft[] =>
    inDefinitions.filter(({ arm }) => arms.has(arm));

  for (const found of general.flatMap(own))
    if (found.expansion < 0) note(found).isGeneral ||= !isUndecided(found.draft);
  for (const [index, use] of uses.entries()) {
    for (const [arm, count] of use.expansions)
      if (arms.has(arm)) expansions.set(arm, (expansions.get(arm) ?? 0) + count);
    for (const found of own(use)) {
      const known = note(found);
      if (isUndecided(found.draft)) known.isInDoubt = true;
      else known.expansions.add(`${index} ${found.expansion}`);
      const [fix] = shiftFixes(found.callerFixes ?? [], 0, use.file);
      if (fix) known.callerFixes.set(JSON.stringify(fix.edits), fix);
    }
  }

  const { tokens } = definition.source;
  const isExported = isExportedMacro(tokens, definition.first);
  return [...evidence.values()].flatMap((known) => {
    const { draft, arm, isGeneral, expansions: showing, isInDoubt, fixesAgree, callerFixes } = known;
    const placed = shift(draft, tokens.starts[definition.first]);
    const calls = expansions.get(arm) ?? 0;
    if (draft.lint.needs === 'syntax' && isGeneral) return [placed];
    // A hint has to hold for every call, also for those in other crates.
    if (draft.impact === 'style')
      return fixesAgree && showing.size >= calls && (isGeneral || !isExported) ? [placed] : [];
    // Names mean what they mean at the call, so the calls overrule what the definition's surroundings suggest.
    if (showing.size === 0) return calls > 0 && !isInDoubt ? [] : [placed];
    if (callerFixes.size > 0) return [{ ...placed, fixes: joinedFix([...callerFixes.values()]) }];
    const suitsAll = showing.size >= calls || draft.fixes[0]?.suitsAnyCall === true;
    const isSafe = fixesAgree && suitsAll && (isGeneral || !isExported || !hasUnseenUsers());
    return [isSafe ? placed : { ...placed, fixes: placed.fixes.map(forReview) }];
  });
}
