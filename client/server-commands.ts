import { randomUUID } from 'node:crypto';
import { commands, ProgressLocation, Uri, window } from 'vscode';
import { CancellationTokenSource, ExecuteCommandRequest, WorkDoneProgress } from 'vscode-languageclient/node';
import type { LanguageClient } from 'vscode-languageclient/node';
import { COMMANDS, METHODS, plain } from '../server/src/lsp/wire/protocol';
import type { CommandArgument, CommandResult, PackageReadiness, Revertible } from '../server/src/lsp/wire/protocol';
import { withNewName } from './new-name';
import { notify, openPage, reportButton, type Buttons } from './notices';
import { chooseMigration } from './packages';
import type { Preview } from './preview';

const SHOW_OUTPUT: Buttons = { 'Show Output': () => commands.executeCommand('rustEdition.showOutput') };

/** Shows the server's progress in a notification that has a Cancel button. Undefined if the user cancels. */
async function execute(
  client: LanguageClient,
  command: string,
  argument: CommandArgument,
): Promise<CommandResult | undefined> {
  const workDoneToken = randomUUID();
  const cancellation = new CancellationTokenSource();
  let report: (message?: string) => void = () => {};
  let end = (): void => {};
  const listener = client.onProgress(WorkDoneProgress.type, workDoneToken, (event) => {
    if (event.kind === 'end') return end();
    if (event.kind === 'report') return report(event.message);
    const ended = new Promise<void>((resolve) => (end = resolve));
    const options = { location: ProgressLocation.Notification, title: event.title, cancellable: true };
    void window.withProgress(options, (progress, token) => {
      report = (message) => progress.report({ message });
      token.onCancellationRequested(() => cancellation.cancel());
      return ended;
    });
  });
  try {
    const params = { command, arguments: [{ ...argument, quiet: true }], workDoneToken };
    return await client.sendRequest(ExecuteCommandRequest.type, params, cancellation.token);
  } catch (error) {
    // An error that reached VS Code would become a modal dialog.
    if (!cancellation.token.isCancellationRequested) void window.showErrorMessage(plain((error as Error).message));
    return undefined;
  } finally {
    end();
    listener.dispose();
  }
}

const revertButton = (title: string, argument: CommandArgument): Buttons => ({
  [title]: () => commands.executeCommand(COMMANDS.revertMigration, argument),
});

function revertTitle(command: string, { packages }: Revertible): string {
  if (command !== COMMANDS.migrate) return 'Revert';
  return `Revert Migration of ${packages.length === 1 ? packages[0] : `${packages.length} Packages`}`;
}

function present(command: string, result: CommandResult): void {
  const { saved, report, places, edited, message, verdict = message, revertible } = result;
  if (report && places?.length) void openPage(report);
  const buttons = { ...reportButton(result), ...(command === COMMANDS.verify && SHOW_OUTPUT) };
  const id = revertible?.id;
  if (edited) return notify(result, revertButton('Revert the Other Files', { id, keepEdited: true }));
  if (command === COMMANDS.revertMigration) return notify(result);
  if (revertible) Object.assign(buttons, revertButton(revertTitle(command, revertible), { id }));
  notify(saved ? { ...result, verdict: `Applied and saved. ${verdict}` } : result, buttons);
}

/** Asks which migration, where there are several. Undefined if the user backs out. */
async function chooseRevert(client: LanguageClient, given: CommandArgument): Promise<CommandArgument | undefined> {
  const all = given.id || given.package ? [] : await client.sendRequest<Revertible[]>(METHODS.revertible);
  if (all.length < 2) return given;
  const items = all.map(({ id, title, appliedAt }) => ({
    id,
    label: `The ${title}`,
    description: new Date(appliedAt).toLocaleString(),
  }));
  const picked = await window.showQuickPick(items, { title: 'Revert', placeHolder: 'What to take back' });
  return picked && { ...given, id: picked.id };
}

/** Runs a command of the server for a person: it asks what is missing, and shows the result. */
export async function runCommand(
  client: LanguageClient,
  preview: Preview,
  packages: readonly PackageReadiness[],
  command: string,
  given: CommandArgument | Uri | undefined,
): Promise<CommandResult | undefined> {
  let argument: CommandArgument | undefined = given instanceof Uri ? { uri: given.toString() } : (given ?? {});
  if (command === COMMANDS.fixFile) argument = { uri: window.activeTextEditor?.document.uri.toString(), ...argument };
  else if (command === COMMANDS.fixWorkspace) argument = { save: true, ...argument };
  else if (command === COMMANDS.rename) argument = await withNewName(argument);
  else if (command === COMMANDS.revertMigration) argument = await chooseRevert(client, argument);
  else if (command === COMMANDS.migrate)
    argument = (await preview.show()) ? undefined : await chooseMigration(packages, argument);
  const result = argument && (await execute(client, command, argument));
  if (result) present(command, result);
  return result;
}
