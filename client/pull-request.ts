import { commands, Disposable, env, type Memento } from 'vscode';
import { notify } from './notices';
import type { Server } from './server';

const STORED = 'rustEdition.pullRequest';

export async function copyPullRequest(text: string | undefined): Promise<void> {
  if (text === undefined) return notify({ message: 'No migration has been applied here yet.' });
  await env.clipboard.writeText(text);
  notify({ message: "The pull request's text is on the clipboard." });
}

/** Keeps the text of the last migration's pull request, for the command that copies it. */
export function keepPullRequests(server: Server, state: Memento): Disposable {
  return Disposable.from(
    server.onDidRunCommand(([, { pullRequest }]) => pullRequest && state.update(STORED, pullRequest)),
    commands.registerCommand('rustEdition.copyPullRequest', () => copyPullRequest(state.get(STORED))),
  );
}
