import { stampOf, statsOf, type FileStore, withoutMark } from '../../project/files/file-store';
import { isSameText } from '../wire/protocol';

/** How a buffer stands to its file. LSP does not say whether a buffer has unsaved edits, so its text is compared. */
export class SavedState {
  private stamp: string | undefined;
  /** The last text that the file was seen to have. */
  private saved: string | undefined;
  /** The last text that the buffer and the file both had. An editor may not have reloaded it since. */
  private shared: string | undefined;

  constructor(
    private readonly files: FileStore,
    private readonly file: string,
  ) {}

  /** The client says that the buffer has no unsaved edit. */
  markSaved(buffer: string): void {
    this.shared = withoutMark(buffer);
  }

  /** `abandoned` is an unedited buffer whose file is gone, as after `git checkout`. A new file is `edited`. */
  of(buffer: string): 'unedited' | 'edited' | 'abandoned' {
    const text = withoutMark(buffer);
    const stamp = stampOf(statsOf(this.file));
    if (stamp !== this.stamp && stamp !== '') this.saved = this.files.savedText(this.file);
    this.stamp = stamp;
    if (text !== this.shared && !isSameText(text, this.saved)) return 'edited';
    this.shared = text;
    return stamp === '' ? 'abandoned' : 'unedited';
  }
}
