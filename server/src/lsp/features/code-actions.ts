import { CodeActionKind, type CodeAction, type CodeActionParams, type Command } from 'vscode-languageserver';
import type { FileResult, Finding } from '../../engine/finding';
import { targetEdition } from '../../engine/options';
import type { Fix } from '../../lints/declaration';
import type { Package } from '../../project/model';
import { editionsBetween, type Edition } from '../../syntax/edition';
import { touches, type Span } from '../../syntax/text';
import { editFor, fixableIn, type ActionData, type Recipe } from './action-edits';
import { auditNote, needsAudit } from './audits';
import { diagnosticOf, shownFindings } from './diagnostics';
import type { OpenDocument } from '../session/documents';
import { editionKeyAt, type EditionKey } from './edition-key';
import { canAllow, offeredFixes } from './remedies';
import { renameOffers } from './rename-offer';
import { Positions } from '../wire/positions';
import { COMMANDS, describeReadiness, FIX_ALL_KIND, type CommandArgument } from '../wire/protocol';
import type { Session } from '../session/session';

/** Bounds the menu, and the work for it, when a whole file is selected. */
const MOST_FINDINGS = 100;
const ALL_IN_FILE = 'Fix all edition findings in this file';

type Offer = Pick<CodeAction, 'title' | 'kind' | 'isPreferred'> & { finding?: Finding } & (
    { recipe: Recipe } | { command: string; argument: CommandArgument }
  );

const placeOf = ({ lint, span }: Finding): { lint: string } & Span => ({
  lint: lint.name,
  start: span.start,
  end: span.end,
});

const isAutomatic = ({ applicability }: Fix): boolean => applicability === 'automatic';

function fixOffers(finding: Finding): Offer[] {
  return offeredFixes(finding).map(({ title, applicability }, index) => ({
    title: applicability === 'review' ? `${title} (review the result)` : title,
    isPreferred: index === 0 && applicability === 'automatic',
    finding,
    recipe: { does: 'fix', ...placeOf(finding), title },
  }));
}

/** Builds the actions for one request from the server's own findings: what a client echoes back is not reliable. */
class Offers {
  private readonly result: FileResult;
  private readonly fixable: Finding[];

  constructor(
    private readonly session: Session,
    private readonly document: OpenDocument,
  ) {
    this.result = session.check(document);
    this.fixable = fixableIn(session, document, this.result);
  }

  atFindings(place: Span): Offer[] {
    const findings = shownFindings(this.result, this.session.settingsFor(this.document.file))
      .filter(({ span }) => touches(span, place))
      .slice(0, MOST_FINDINGS);
    if (findings.length === 0) return [];
    const firstOfEachLint = findings.filter(
      (finding, index) => findings.findIndex(({ lint }) => lint.name === finding.lint.name) === index,
    );
    return [
      ...findings.flatMap(fixOffers),
      ...firstOfEachLint.flatMap((finding) => this.newerEdition(finding)),
      ...firstOfEachLint.flatMap(({ lint }) => this.allOfLint(lint.name)),
      ...this.allInFile(),
      ...firstOfEachLint.filter(canAllow).flatMap((finding) => this.allow(finding)),
      ...firstOfEachLint.map(({ lint: { name } }) => ({
        title: `Explain \`${name}\``,
        command: COMMANDS.explain,
        argument: { lint: name },
      })),
    ];
  }

  /** Editors ask for this kind on save. */
  unattended(): Offer[] {
    if (this.fixable.every(needsAudit)) return [];
    const title = this.fixable.some(needsAudit) ? `${ALL_IN_FILE} that need no audit` : ALL_IN_FILE;
    return [{ title, kind: FIX_ALL_KIND, recipe: { does: 'fixAll', isUnattended: true } }];
  }

  async atEditionKey({ packages, isShared }: EditionKey): Promise<Offer[]> {
    const [first] = packages;
    const target = targetEdition(this.session.settingsFor(this.document.file), first.settings);
    const steps = editionsBetween(first.edition, target).reverse();
    if (steps.length === 0) return [];
    const known = isShared ? [] : (await this.session.scan.soonSettled()).packages;
    const readiness = known.find(({ manifest }) => manifest === first.manifestFile);
    return steps.map((to) => {
      const offer = this.migration(isShared ? undefined : first, to);
      return readiness && to === target
        ? { ...offer, title: `${offer.title} (${describeReadiness(readiness)})` }
        : offer;
    });
  }

  private allInFile(): Offer[] {
    const { fixable } = this;
    return fixable.length > 0 ? [{ title: ALL_IN_FILE + auditNote(fixable), recipe: { does: 'fixAll' } }] : [];
  }

  private allOfLint(lint: string): Offer[] {
    const findings = this.result.findings.filter(
      (finding) =>
        finding.lint.name === lint &&
        (finding.isHint ? finding.fixes.some(isAutomatic) : this.fixable.includes(finding)),
    );
    const title = `Fix all ${findings.length} \`${lint}\` in this file${auditNote(findings)}`;
    return findings.length > 1 ? [{ title, recipe: { does: 'fixAll', lint } }] : [];
  }

  private allow(finding: Finding): Offer[] {
    const { name } = finding.lint;
    if (!this.session.engine.sources.allowEdit(this.document.file, finding.span, name)) return [];
    return [{ title: `Allow \`${name}\` here`, finding, recipe: { does: 'allow', ...placeOf(finding) } }];
  }

  private newerEdition(finding: Finding): Offer[] {
    const owner = this.result.package;
    const helps = owner && finding.lint.phase === 'ahead' && finding.edition > owner.edition;
    return helps ? [{ ...this.migration(owner, finding.edition), finding }] : [];
  }

  /** Without a package, for the workspace whose manifest this document is. */
  private migration(owner: Package | undefined, to: Edition): Offer {
    const uri = this.session.documents.uriOf(owner?.manifestFile ?? this.document.file);
    return {
      title: `Migrate ${owner ? `\`${owner.name}\`` : 'the workspace'} to edition ${to}`,
      command: COMMANDS.migrate,
      argument: { uri, package: owner?.name, to: String(to) },
    };
  }
}

function present(session: Session, document: OpenDocument, offer: Offer, isOnSave: boolean): (CodeAction | Command)[] {
  const { features } = session;
  const { uri, version } = document.text;
  const { title, kind = CodeActionKind.QuickFix, isPreferred, finding } = offer;
  const action: CodeAction = { title, kind };
  if (isPreferred) action.isPreferred = true;
  if (finding) {
    const settings = session.settingsFor(document.file);
    action.diagnostics = [diagnosticOf(finding, settings, uri, new Positions(document.text), features.diagnostics)];
  }
  if ('command' in offer) {
    const command = { title, command: offer.command, arguments: [offer.argument] };
    return [features.actionLiterals ? { ...action, command } : command];
  }
  const data: ActionData = { ...offer.recipe, uri, version };
  if (!features.actionLiterals) return [{ title, command: COMMANDS.applyAction, arguments: [data] }];
  // A late edit saves the cost of a fix-all, and lets the server refuse a stale one where the client cannot.
  const isLate = features.resolvesEdits && !isOnSave && (offer.recipe.does === 'fixAll' || !features.versionedEdits);
  if (isLate) return [{ ...action, data }];
  const edit = editFor(session, document, offer.recipe);
  return edit ? [{ ...action, edit }] : [];
}

export async function codeActionsAt(session: Session, params: CodeActionParams): Promise<(CodeAction | Command)[]> {
  const document = session.documents.atUri(params.textDocument.uri);
  if (!document || !session.isChecked(document)) return [];
  if (!(await session.largeFiles.untilChecked(document))) return [];
  const positions = new Positions(document.text);
  const [start, end] = [params.range.start, params.range.end].map((position) => positions.offsetOf(position));
  const place = { start: Math.min(start, end), end: Math.max(start, end) };
  const only = params.context?.only?.length ? params.context.only : undefined;
  const isWanted = (kind: string): boolean =>
    only?.some((prefix) => prefix === '' || `${kind}.`.startsWith(`${prefix}.`)) ?? true;

  const offers = new Offers(session, document);
  const atFindings = (): Offer[] => session.documents.asLeader(document, () => offers.atFindings(place));
  const offered = isWanted(CodeActionKind.QuickFix) ? atFindings() : [];
  // Clients that filter nothing would list this twice.
  if (isWanted(FIX_ALL_KIND) && (only || offered.length === 0)) offered.push(...offers.unattended());
  if (isWanted(CodeActionKind.QuickFix)) {
    const renames = session.documents.asLeader(document, () => renameOffers(session, document, place));
    // After the fixes of the findings here, and before those of the whole file.
    offered.splice(
      offered.findIndex(({ finding }) => !finding),
      0,
      ...renames,
    );
  }
  const isOnSave = only !== undefined && !isWanted(CodeActionKind.QuickFix);
  const actions = offered.flatMap((offer) => present(session, document, offer, isOnSave));

  const key = isWanted(CodeActionKind.QuickFix) && editionKeyAt(session.engine, document.file, place);
  const migrations = key ? await offers.atEditionKey(key) : [];
  return [...migrations.flatMap((offer) => present(session, document, offer, false)), ...actions];
}
