import { commands, ConfigurationTarget, Uri, window, workspace, type Memento } from 'vscode';
import { plain, SECTION, type Outcome, type Readiness } from '../server/src/lsp/wire/protocol';

const FLOOD = 100;
const FLOOD_OFFERED = 'offeredOpenFilesOnly';

export type Buttons = Record<string, () => unknown>;

export const openPage = (uri: string): Thenable<unknown> =>
  commands.executeCommand('markdown.showPreviewToSide', Uri.parse(uri));

export const reportButton = ({ report }: Outcome): Buttons => (report ? { 'Show Report': () => openPage(report) } : {});

/** A notification of one line. Nothing waits for its buttons. */
export function notify({ message, verdict = message, isWarning }: Outcome, buttons: Buttons = {}): void {
  const [text, titles] = [plain(verdict), Object.keys(buttons)];
  const shown = isWarning ? window.showWarningMessage(text, ...titles) : window.showInformationMessage(text, ...titles);
  void shown.then((title) => title && buttons[title]());
}

/** An old crate opens with hundreds of warnings, which bury the compiler's. The offer is made once. */
export function offerOpenFilesOnly({ packages, scanning }: Readiness, state: Memento): void {
  if (scanning || state.get(FLOOD_OFFERED)) return;
  const total = packages.reduce(
    (sum, { counts }) => sum + counts.fixable + counts.review + counts.possible + counts.warnings,
    0,
  );
  const settings = workspace.getConfiguration(SECTION, null);
  const { globalValue, workspaceValue } = settings.inspect('closedFiles') ?? {};
  if (total < FLOOD || (globalValue ?? workspaceValue) !== undefined) return;
  void state.update(FLOOD_OFFERED, true);
  const message = `There are ${total} edition findings. List only open files under Problems? The readiness view keeps all.`;
  notify(
    { message },
    {
      'Open Files Only': () => settings.update('closedFiles', false, ConfigurationTarget.Global),
      'Keep All': () => {},
    },
  );
}
