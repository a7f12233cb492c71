import { commands, window, workspace, type ExtensionContext } from 'vscode';
import { COMMANDS, type CommandArgument } from '../server/src/lsp/wire/protocol';
import { showActions } from './actions-menu';
import { AuditView } from './audit-view';
import { offerOpenFilesOnly } from './notices';
import { chooseOptions } from './options';
import { Preview } from './preview';
import { keepPullRequests } from './pull-request';
import { ReadinessView } from './readiness-view';
import { Server } from './server';
import { StatusBar } from './status-bar';

let running: Server | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  const output = window.createOutputChannel('Rust Edition', { log: true });
  const preview = new Preview();
  const server = new Server(context.asAbsolutePath('dist/rust-edition-lsp.js'), output, preview);
  running = server;
  const audits = new AuditView(context.workspaceState);
  context.subscriptions.push(
    output,
    preview,
    audits,
    server.onDidRunCommand(([command, result]) => audits.follow(command, result)),
    keepPullRequests(server, context.workspaceState),
    new StatusBar(server),
    new ReadinessView(server, context.workspaceState),
    server.onDidChange(() => server.readiness && offerOpenFilesOnly(server.readiness, context.globalState)),
    workspace.onDidChangeConfiguration(() => server.followSettings()),
    workspace.onDidChangeWorkspaceFolders(() => server.followSettings()),
    commands.registerCommand('rustEdition.showActions', () => showActions(server)),
    commands.registerCommand('rustEdition.migrateWith', async (given?: CommandArgument) => {
      const options = await chooseOptions('Migrate');
      return options && commands.executeCommand(COMMANDS.migrate, { ...given, ...options });
    }),
    commands.registerCommand('rustEdition.restartServer', () => server.restart()),
    commands.registerCommand('rustEdition.showOutput', () => output.show()),
    // The server learns of trust only when it starts.
    workspace.onDidGrantWorkspaceTrust(() => server.restart()),
  );
  await commands.executeCommand('setContext', 'rustEdition.active', true);
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
