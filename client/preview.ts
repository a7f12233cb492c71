import { commands, Disposable, StatusBarAlignment, ThemeColor, Uri, window, workspace } from 'vscode';
import type { PreviewParams } from '../server/src/lsp/wire/protocol';

const SCHEME = 'rust-edition-preview';
const APPLY = 'Apply';

/**
 * Shows an edit as a diff of all its files. VS Code's own refactoring preview lets the user leave parts out, and half
 * a migration does not compile.
 */
export class Preview {
  private readonly texts = new Map<string, string>();
  private previews = 0;
  private decide: ((isApproved: boolean) => void) | undefined;
  /** The notification hides itself after a while, and a long diff takes longer to read. */
  private readonly button = window.createStatusBarItem('apply', StatusBarAlignment.Left, -1);
  private readonly owned = Disposable.from(
    this.button,
    workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: (uri) => this.texts.get(uri.toString()) ?? '',
    }),
    commands.registerCommand('rustEdition.preview.apply', () => this.decide?.(true)),
    commands.registerCommand('rustEdition.preview.discard', () => this.decide?.(false)),
  );

  constructor() {
    this.button.name = 'Apply Previewed Migration';
    this.button.text = '$(check) Apply migration';
    this.button.command = 'rustEdition.preview.apply';
    this.button.backgroundColor = new ThemeColor('statusBarItem.warningBackground');
  }

  dispose(): void {
    this.owned.dispose();
  }

  async confirm({ title, message, files }: PreviewParams): Promise<boolean> {
    this.decide?.(false);
    const id = ++this.previews;
    const stored: string[] = [];
    const store = (uri: Uri, side: string, text: string): Uri => {
      const virtual = uri.with({ scheme: SCHEME, query: `${side}-${id}` });
      this.texts.set(virtual.toString(), text);
      stored.push(virtual.toString());
      return virtual;
    };
    const resources = files.map(({ uri, before, after }) => {
      const real = Uri.parse(uri);
      return [real, store(real, 'before', before), store(real, 'after', after)];
    });
    await commands.executeCommand('vscode.changes', title, resources);

    const tabs = (): typeof window.tabGroups.activeTabGroup.tabs =>
      window.tabGroups.all.flatMap((group) => group.tabs).filter((tab) => tab.label.startsWith(title));
    let closing: Disposable | undefined;
    const isApproved = await new Promise<boolean>((decide) => {
      this.decide = decide;
      this.button.show();
      void commands.executeCommand('setContext', 'rustEdition.previewing', true);
      closing = window.tabGroups.onDidChangeTabs(
        ({ closed }) => closed.length > 0 && tabs().length === 0 && decide(false),
      );
      void window
        .showInformationMessage(message, APPLY, 'Discard')
        .then((choice) => choice && decide(choice === APPLY));
    });
    closing?.dispose();
    if (id === this.previews) {
      this.button.hide();
      await commands.executeCommand('setContext', 'rustEdition.previewing', false);
      await window.tabGroups.close(tabs());
    }
    for (const key of stored) this.texts.delete(key);
    return isApproved;
  }
}
