import { split } from 'shlex';
import { window, type QuickPickItem } from 'vscode';
import type { CommandArgument } from '../server/src/lsp/wire/protocol';

const TIDY = { label: 'Tidy afterwards', description: "The new style, the edition's idioms and Clippy's fixes" };
const TEST = { label: 'Run the tests', description: 'Before and after, in a copy of the project' };
const COMMAND = { label: 'Run a command of yours…', description: 'Before and after, in the same copy' };

function problemOf(line: string): string | undefined {
  try {
    const words = split(line);
    if (words.some((word) => /^(&&?|\|\|?|[;<>])$/.test(word))) return 'No shell runs it. Name a script instead.';
    return words.length > 0 ? undefined : 'Name a program.';
  } catch {
    return 'A quote is not closed.';
  }
}

/** Asks what else a migration or tidying is to do. Undefined if the user backs out. */
export async function chooseOptions(title: 'Migrate' | 'Tidy'): Promise<CommandArgument | undefined> {
  const items: QuickPickItem[] = title === 'Migrate' ? [TIDY, TEST, COMMAND] : [TEST, COMMAND];
  const picked = await window.showQuickPick(items, {
    title,
    placeHolder: 'What else to do, if anything',
    canPickMany: true,
  });
  if (!picked) return undefined;
  const options = { tidy: picked.includes(TIDY), test: picked.includes(TEST) };
  if (!picked.includes(COMMAND)) return options;
  const line = await window.showInputBox({
    title,
    prompt: 'The check to run, such as `just ci`',
    validateInput: problemOf,
  });
  return line === undefined ? undefined : { ...options, verifyWith: [split(line)] };
}
