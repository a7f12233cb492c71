import { window } from 'vscode';
import type { CommandArgument } from '../server/src/lsp/wire/protocol';

/** Undefined if the user backs out. The server says what is wrong with a name. */
export async function withNewName(given: CommandArgument): Promise<CommandArgument | undefined> {
  const name = given.name ?? (await window.showInputBox({ title: 'Rename', prompt: 'The new name' }));
  return name?.trim() ? { save: true, ...given, name } : undefined;
}
