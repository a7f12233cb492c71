import { randomUUID } from 'node:crypto';
import { commands, ProgressLocation, Uri, window } from 'vscode';
import { CancellationTokenSource, ExecuteCommandRequest, WorkDoneProgress } from 'vscode-languageclient/node';
import type { LanguageClient } from 'vscode-languageclient/node';
import { COMMANDS, counted, METHODS, plain } from '../server/src/lsp/wire/protocol';
import type { CommandArgument, CommandResult, PackageReadiness, Revertible } from '../server/src/lsp/wire/protocol';
import { withNewName } from './new-name';
import { notify, openPage, reportButton, type Buttons } from './notices';
import { chooseOptions } from './options';
import { chooseMigration } from './packages';
import type { Preview } from './preview';
import { copyPullRequest } from './pull-request';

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

function revertTitle({ packages }: Revertible): string {
  return packages.length > 1 ? `Revert ${packages.length} Packages` : ['Revert', ...packages].join(' ');
}

function present(command: string, result: CommandResult): void {
  const { saved, report, places, edited, message, verdict = message, revertible, commits, pullRequest } = result;
  if (report && places?.length) void openPage(report);
  const buttons: Buttons = { ...reportButton(result), ...(command === COMMANDS.verify && SHOW_OUTPUT) };
  const id = revertible?.id;
  if (edited) return notify(result, revertButton('Revert the Other Files', { id, keepEdited: true }));
  if (command === COMMANDS.revertMigration) return notify(result);
  if (pullRequest) buttons['Copy PR Text'] = () => copyPullRequest(pullRequest);
  // Commits are for git to take back.
  if (revertible && !commits?.length) Object.assign(buttons, revertButton(revertTitle(revertible), { id }));
  const done = commits?.length ? `Applied in ${counted(commits.length, 'commit')}.` : 'Applied and saved.';
  notify(saved ? { ...result, verdict: `${done} ${verdict}` } : result, buttons);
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
  else if (command === COMMANDS.tidy) {
    const options = (await preview.show()) ? undefined : await chooseOptions('Tidy');
    argument = options && { ...options, ...argument };
  }
  const result = argument && (await execute(client, command, argument));
  if (result) present(command, result);
  return result;
}
