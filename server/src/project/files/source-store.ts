import type { Edition } from '../../syntax/edition';
import { tokenize } from '../../syntax/tokens/lexer';
import { retokenize } from '../../syntax/tokens/retokenize';
import { DocumentTrees, Source } from '../../syntax/source';
import type { Tokens } from '../../syntax/tokens/tokens';
import type { FileStore } from './file-store';

/** Characters of closed files whose tokens and nodes are kept. It bounds memory on large workspaces. */
const KEPT_CHARACTERS = 5_000_000;

interface Entry {
  tokens: Tokens;
  source?: Source;
}

/** The syntax of files. Open ones keep their parser trees; of the others, only the last used are remembered. */
export class SourceStore {
  private readonly entries = new Map<string, Entry>();
  private readonly trees = new Map<string, DocumentTrees>();
  /** By open file, the tokens that the next edit starts from. */
  private readonly lastSound = new Map<string, Tokens>();
  private characters = 0;

  constructor(readonly files: FileStore) {
    files.onChange((file) => {
      if (this.entries.get(file)?.tokens.text !== files.tryRead(file)) this.forget(file);
      if (files.isOpen(file)) return;
      this.trees.get(file)?.dispose();
      this.trees.delete(file);
      this.lastSound.delete(file);
      const source = this.entries.get(file)?.source;
      if (source) source.trees = undefined;
    });
  }

  /** @throws FileError, LimitError */
  tokensOf(file: string): Tokens {
    return this.entryOf(file).tokens;
  }

  /** @throws FileError, LimitError */
  sourceOf(file: string, edition: Edition): Source {
    const entry = this.entryOf(file);
    if (entry.source?.edition !== edition) entry.source = new Source(entry.tokens, edition);
    if (this.files.isOpen(file)) {
      if (!this.trees.has(file)) this.trees.set(file, new DocumentTrees());
      entry.source.trees = this.trees.get(file);
    }
    return entry.source;
  }

  /** Lets go of a closed file's nodes once it is checked: they are many, and cheaper to collect while they are young. */
  release(file: string): void {
    const entry = this.entries.get(file);
    if (entry && !this.files.isOpen(file)) entry.source = undefined;
  }

  private entryOf(file: string): Entry {
    const known = this.entries.get(file);
    const entry = known ?? { tokens: this.tokenized(file) };
    this.forget(file);
    for (const oldest of known ? [] : this.entries.keys()) {
      if (this.characters <= KEPT_CHARACTERS) break;
      if (!this.files.isOpen(oldest)) this.forget(oldest);
    }
    this.entries.set(file, entry);
    this.characters += entry.tokens.text.length;
    return entry;
  }

  private tokenized(file: string): Tokens {
    const [text, earlier] = [this.files.read(file), this.lastSound.get(file)];
    const tokens = earlier ? retokenize(earlier, text) : tokenize(text);
    if (this.files.isOpen(file) && tokens.brokenAt === undefined) this.lastSound.set(file, tokens);
    return tokens;
  }

  private forget(file: string): void {
    this.characters -= this.entries.get(file)?.tokens.text.length ?? 0;
    this.entries.delete(file);
  }
}
