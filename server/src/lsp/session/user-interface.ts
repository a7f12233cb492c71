import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix, sep } from 'node:path';
import { MessageType, ShowMessageNotification, type Connection } from 'vscode-languageserver';
import type { Skipped } from '../../project/model';
import type { Features } from './capabilities';
import { uriOf } from '../wire/positions';
import { SOURCE } from '../wire/protocol';

/** Bounds what is remembered while someone types one broken manifest after another. */
const REMEMBERED_PROBLEMS = 500;

/** VS Code makes a link, which can run a command, of any `[text](target)` in a message. */
export const withoutLinks = (message: string): string => message.replaceAll('](', '] (');

/** VS Code's Markdown preview does not follow `file:` links. */
function withRelativeLinks(markdown: string, folder: string): string {
  const pathPart = (uri: string): string => uri.replace(/^file:\/\//, '');
  return markdown.replace(/(?<=\]\()file:[^)#]+/g, (uri) => posix.relative(pathPart(uriOf(folder)), pathPart(uri)));
}

/** All that the server shows a person, apart from diagnostics and progress. */
export class UserInterface {
  private readonly logged = new Set<string>();
  private pageFolder: string | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly features: Features,
  ) {}

  /** A notification, since some clients turn a request into a prompt that blocks. */
  tell(message: string, type: MessageType = MessageType.Info): void {
    void this.connection.sendNotification(ShowMessageNotification.type, { type, message: withoutLinks(message) });
  }

  logSkipped(skipped: readonly Skipped[]): void {
    for (const line of skipped.map(({ file, reason }) => `${file}: ${reason}`)) {
      if (this.logged.has(line)) continue;
      if (this.logged.size >= REMEMBERED_PROBLEMS) this.logged.clear();
      this.logged.add(line);
      this.connection.console.warn(line);
    }
  }

  /** Opens the Markdown as a document, or shows it as a message where the client cannot. */
  async showPage(name: string, markdown: string): Promise<void> {
    if (this.features.showsDocuments) {
      try {
        // A new place each time, since an editor may still hold the last page of that name.
        const folder = mkdtempSync(this.folderForPages() + sep);
        const file = join(folder, `${name}.md`);
        writeFileSync(file, `${withRelativeLinks(markdown, folder)}\n`);
        if ((await this.connection.window.showDocument({ uri: uriOf(file), takeFocus: true })).success) return;
      } catch (error) {
        this.connection.console.warn(`${name} could not be opened as a document: ${(error as Error).message}`);
      }
    }
    this.tell(markdown);
  }

  private folderForPages(): string {
    if (this.pageFolder) return this.pageFolder;
    const folder = mkdtempSync(join(tmpdir(), `${SOURCE}-`));
    process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
    return (this.pageFolder = folder);
  }
}
