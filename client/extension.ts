import { commands, window, workspace, type ExtensionContext } from 'vscode';
import { showActions } from './actions-menu';
import { AuditView } from './audit-view';
import { offerOpenFilesOnly } from './notices';
import { Preview } from './preview';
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
    new StatusBar(server),
    new ReadinessView(server, context.workspaceState),
    server.onDidChange(() => server.readiness && offerOpenFilesOnly(server.readiness, context.globalState)),
    workspace.onDidChangeConfiguration(() => server.followSettings()),
    workspace.onDidChangeWorkspaceFolders(() => server.followSettings()),
    commands.registerCommand('rustEdition.showActions', () => showActions(server)),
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
