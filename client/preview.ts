import { commands, Disposable, StatusBarAlignment, ThemeColor, Uri, window, workspace } from 'vscode';
import type { QuickPickItem, StatusBarItem, Tab } from 'vscode';
import { counted, type PreviewFile, type PreviewParams } from '../server/src/lsp/wire/protocol';
import { notify, openPage, type Buttons } from './notices';

const SCHEME = 'rust-edition-preview';

type Resource = [real: Uri, before: Uri, after: Uri];

/** One way to look at the changes. */
interface View extends QuickPickItem {
  resources: Resource[];
}

type Decision = boolean | 'commit';

interface Pending {
  params: PreviewParams;
  views: View[];
  shown: View;
  decide: (decision: Decision) => void;
}

/** A notification hides itself after a while, and a long diff takes longer to read. */
function button(action: string, name: string, text: string, priority: number): StatusBarItem {
  const item = window.createStatusBarItem(action, StatusBarAlignment.Left, priority);
  const backgroundColor = new ThemeColor('statusBarItem.warningBackground');
  return Object.assign(item, { name, text, tooltip: name, command: `rustEdition.preview.${action}`, backgroundColor });
}

const tabsOf = ({ params }: Pending): Tab[] =>
  window.tabGroups.all.flatMap((group) => group.tabs).filter((tab) => tab.label.startsWith(params.title));

/**
 * Shows an edit as a diff of its files, step by step, until the user applies or discards it; closing its tab does neither. VS
 * Code's own refactoring preview lets the user leave parts out, and half a migration does not compile.
 */
export class Preview {
  private readonly texts = new Map<string, string>();
  private previews = 0;
  private pending: Pending | undefined;
  private readonly commitButton = button(
    'commit',
    'Apply and Commit Each Step',
    '$(git-commit) Apply and commit',
    -2.5,
  );
  private readonly buttons = [
    this.commitButton,
    button('show', 'Show Previewed Migration', '$(diff-multiple) Preview', -1),
    button('steps', 'Choose a Step of the Preview', '$(list-ordered) Steps', -1.5),
    button('apply', 'Apply Previewed Migration', '$(check) Apply migration', -2),
    button('discard', 'Discard Previewed Migration', '$(discard) Discard', -3),
  ];
  private readonly owned = Disposable.from(
    ...this.buttons,
    workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: (uri) => this.texts.get(uri.toString()) ?? '',
    }),
    commands.registerCommand('rustEdition.preview.show', () => this.show()),
    commands.registerCommand('rustEdition.preview.steps', () => this.chooseStep()),
    commands.registerCommand('rustEdition.preview.apply', () => this.pending?.decide(true)),
    commands.registerCommand('rustEdition.preview.commit', () => this.pending?.decide('commit')),
    commands.registerCommand('rustEdition.preview.discard', () => this.discard()),
  );

  dispose(): void {
    this.owned.dispose();
  }

  /** Returns whether one was waiting. */
  discard(): boolean {
    this.pending?.decide(false);
    return this.pending !== undefined;
  }

  /** Returns whether one is waiting. */
  async show(): Promise<boolean> {
    const { pending } = this;
    if (!pending) return false;
    await window.tabGroups.close(tabsOf(pending));
    await commands.executeCommand('vscode.changes', pending.params.title, pending.shown.resources);
    // Otherwise the next file that the user clicks takes over its tab.
    await commands.executeCommand('workbench.action.keepEditor');
    this.prompt(pending);
    return true;
  }

  async confirm(params: PreviewParams): Promise<Decision> {
    if (this.pending) {
      notify({ message: 'Another migration is still previewed. Apply or discard that one first.', isWarning: true });
      return false;
    }
    const views = this.viewsOf(params);
    const pending: Pending = { params, views, shown: views[0], decide: () => {} };
    const decision = new Promise<Decision>((decide) => (pending.decide = decide));
    await this.setPending(pending);
    await this.show();
    const decided = await decision;
    await this.setPending(undefined);
    // A notification cannot be taken back.
    await commands.executeCommand('notifications.hideToasts');
    await window.tabGroups.close(tabsOf(pending));
    this.texts.clear();
    return decided;
  }

  /** A diff shows nothing of a file but its path, so there each file lies in a folder that is named after its step. */
  private resourcesOf(files: readonly PreviewFile[], step?: string): Resource[] {
    const id = ++this.previews;
    return files.map(({ uri, before, after }) => {
      const real = Uri.parse(uri);
      const path = step === undefined ? real.path : `/${step}/${workspace.asRelativePath(real)}`;
      const store = (side: string, text: string): Uri => {
        const virtual = Uri.from({ scheme: SCHEME, path, query: `${side}-${id}` });
        this.texts.set(virtual.toString(), text);
        return virtual;
      };
      return [real, store('before', before), store('after', after)];
    });
  }

  private viewsOf({ files, steps }: PreviewParams): View[] {
    const viewOf = (label: string, resources: Resource[]): View => ({
      label,
      description: counted(resources.length, 'file'),
      resources,
    });
    const single = steps.map(({ title, files: changed }, index) => {
      const label = `${index + 1}. ${title}`;
      return viewOf(label, this.resourcesOf(changed, label));
    });
    const together = viewOf('All changes as one', this.resourcesOf(files));
    if (single.length === 0) return [together];
    return [
      { label: 'Every step, in order', resources: single.flatMap(({ resources }) => resources) },
      ...single,
      together,
    ];
  }

  private async chooseStep(): Promise<void> {
    const { pending } = this;
    const view =
      pending &&
      (await window.showQuickPick(pending.views, { title: pending.params.title, placeHolder: 'What to show' }));
    if (!view || pending !== this.pending) return;
    pending.shown = view;
    await this.show();
  }

  private prompt(pending: Pending): void {
    const whilePending = (action: () => unknown) => (): unknown =>
      this.pending === pending ? action() : notify({ message: 'That migration is applied or discarded already.' });
    const buttons: Buttons = {
      Apply: whilePending(() => pending.decide(true)),
      ...(pending.params.canCommit && { Commit: whilePending(() => pending.decide('commit')) }),
      Discard: whilePending(() => pending.decide(false)),
    };
    const { report } = pending.params;
    if (report)
      buttons['Show Report'] = () => openPage(report).then(() => this.pending === pending && this.prompt(pending));
    notify(pending.params, buttons);
  }

  private async setPending(pending: Pending | undefined): Promise<void> {
    this.pending = pending;
    for (const item of this.buttons) item[pending ? 'show' : 'hide']();
    if (!pending?.params.canCommit) this.commitButton.hide();
    await commands.executeCommand('setContext', 'rustEdition.canCommit', pending?.params.canCommit === true);
    await commands.executeCommand('setContext', 'rustEdition.previewing', pending !== undefined);
  }
}
