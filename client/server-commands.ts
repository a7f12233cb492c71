import { randomUUID } from 'node:crypto';
import { commands, ProgressLocation, Uri, window } from 'vscode';
import { CancellationTokenSource, ExecuteCommandRequest, WorkDoneProgress } from 'vscode-languageclient/node';
import type { LanguageClient } from 'vscode-languageclient/node';
import { COMMANDS, plain } from '../server/src/lsp/wire/protocol';
import type { CommandArgument, CommandResult, PackageReadiness } from '../server/src/lsp/wire/protocol';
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

function present(command: string, result: CommandResult): void {
  const { applied, report, places, edited, verdict } = result;
  if (report && places?.length) void openPage(report);
  const buttons = { ...reportButton(result), ...(command === COMMANDS.verify && SHOW_OUTPUT) };
  const revert = (argument: CommandArgument) => (): unknown =>
    commands.executeCommand(COMMANDS.revertMigration, argument);
  if (edited) notify(result, { 'Revert the Other Files': revert({ keepEdited: true }) });
  else if (command !== COMMANDS.migrate || !applied) notify(result, buttons);
  else notify({ ...result, verdict: `Applied and saved. ${verdict}` }, { ...buttons, 'Revert Migration': revert({}) });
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
  if (command === COMMANDS.migrate)
    argument = (await preview.show()) ? undefined : await chooseMigration(packages, argument);
  const result = argument && (await execute(client, command, argument));
  if (result) present(command, result);
  return result;
}
