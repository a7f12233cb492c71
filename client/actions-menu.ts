import { commands, QuickPickItemKind, window, workspace, type QuickPickItem } from 'vscode';
import { name, publisher } from '../package.json';
import { COMMANDS, counted, describeReadiness, SECTION } from '../server/src/lsp/wire/protocol';
import { activePackage, argumentFor, canMigrate } from './packages';
import type { Server } from './server';

const WALKTHROUGH = `${publisher}.${name}#start`;

type Item = QuickPickItem & { run?: [command: string, argument?: unknown] };

/** What a click on the status bar opens. */
export async function showActions(server: Server): Promise<void> {
  const packages = server.readiness?.packages ?? [];
  const active = activePackage(server.readiness) ?? (packages.length === 1 ? packages[0] : undefined);
  const entry = active?.manifest ? active : undefined;
  const argument = entry && argumentFor(entry);
  const subject = entry?.name ?? 'the workspace';

  const items: Item[] = [
    {
      label: `$(wand) Fix ${subject}`,
      description: 'Apply the automatic fixes',
      run: [COMMANDS.fixWorkspace, argument],
    },
  ];
  if (window.activeTextEditor?.document.languageId === 'rust') {
    items.push({ label: '$(wand) Fix this file', run: [COMMANDS.fixFile] });
  }
  if (entry ? canMigrate(entry) : packages.some(canMigrate)) {
    const label = `$(arrow-circle-up) Migrate ${subject}…`;
    items.push({ label, description: 'Fix and set the edition, after a preview', run: [COMMANDS.migrate, argument] });
    const more = { label: '$(arrow-circle-up) Migrate with options…', description: 'Also tidy, or run the tests' };
    if (workspace.isTrusted) items.push({ ...more, run: ['rustEdition.migrateWith', argument] });
  }
  if (workspace.isTrusted && (entry ? [entry] : packages).some(({ edition, target }) => edition === target)) {
    const description = "Take the new style, the edition's idioms and Clippy's fixes";
    items.push({ label: `$(sparkle) Tidy ${subject}…`, description, run: [COMMANDS.tidy, argument] });
  }
  items.push({ label: "$(copy) Copy the pull request's text", run: ['rustEdition.copyPullRequest'] });
  items.push({ label: '$(discard) Revert the last migration', run: [COMMANDS.revertMigration] });
  if (workspace.isTrusted && !(entry ? [entry] : packages).every(({ origin }) => origin)) {
    const undecided = (entry ? [entry] : packages).reduce((sum, { counts }) => sum + counts.undecided, 0);
    const description =
      undecided > 0 ? `Settle ${counted(undecided, 'undecided place')}` : "Add the compiler's own findings";
    items.push({ label: `$(verified) Verify ${subject} with cargo`, description, run: [COMMANDS.verify, argument] });
  }
  items.push(
    { label: '', kind: QuickPickItemKind.Separator },
    { label: '$(list-tree) Show readiness', run: ['rustEdition.readiness.focus'] },
    { label: '$(book) Get started', run: ['workbench.action.openWalkthrough', WALKTHROUGH] },
    { label: '$(gear) Open settings', run: ['workbench.action.openSettings', `${SECTION}.`] },
    { label: '$(output) Show output', run: ['rustEdition.showOutput'] },
    { label: '$(debug-restart) Restart server', run: ['rustEdition.restartServer'] },
  );
  const title = entry ? `${entry.name} ${describeReadiness(entry)}` : 'Rust Edition';
  const picked = await window.showQuickPick(items, { title });
  if (picked?.run) await commands.executeCommand(...picked.run);
}
