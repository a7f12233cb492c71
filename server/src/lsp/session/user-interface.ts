import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix, sep } from 'node:path';
import { MessageType, ShowMessageNotification, type Connection } from 'vscode-languageserver';
import type { Skipped } from '../../project/model';
import type { Features } from './capabilities';
import { uriOf } from '../wire/positions';
import { SOURCE, withoutLinks } from '../wire/protocol';

/** Bounds what is remembered while someone types one broken manifest after another. */
const REMEMBERED_PROBLEMS = 500;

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

  /** Returns the URI of a file that holds the Markdown until the server ends. */
  writePage(name: string, markdown: string): string | undefined {
    try {
      // A new place each time, since an editor may still hold the last page of that name.
      const folder = mkdtempSync(this.folderForPages() + sep);
      const file = join(folder, `${name}.md`);
      writeFileSync(file, `${withRelativeLinks(markdown, folder)}\n`);
      return uriOf(file);
    } catch (error) {
      this.connection.console.warn(`The page ${name} could not be written: ${(error as Error).message}`);
      return undefined;
    }
  }

  /** Returns whether the client has opened it. */
  async openPage(uri: string | undefined): Promise<boolean> {
    if (!uri || !this.features.showsDocuments) return false;
    const answer = await this.connection.window
      .showDocument({ uri, takeFocus: true })
      .catch((error: Error) => this.connection.console.warn(`${uri} could not be opened: ${error.message}`));
    return answer?.success === true;
  }

  private folderForPages(): string {
    if (this.pageFolder) return this.pageFolder;
    const folder = mkdtempSync(join(tmpdir(), `${SOURCE}-`));
    process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
    return (this.pageFolder = folder);
  }
}
