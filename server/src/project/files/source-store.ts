import type { Database } from '../../query/database';
import { digestOf } from '../../query/digest';
import type { Query } from '../../query/query';
import { unrecorded } from '../../query/reads';
import type { Edition } from '../../syntax/edition';
import { LimitError } from '../../syntax/limits';
import { DocumentTrees, Source } from '../../syntax/source';
import { tokenize } from '../../syntax/tokens/lexer';
import { retokenize } from '../../syntax/tokens/retokenize';
import type { Tokens } from '../../syntax/tokens/tokens';
import { memo } from '../memo';
import { FileError, type FileStore } from './file-store';

/** Characters of files whose tokens and nodes are kept. */
const KEPT_CHARACTERS = 3_000_000;

interface FileSyntax {
  readonly tokens: Tokens;
  /** Of an open file, the tokens that the next edit starts from. */
  readonly lastSound: Tokens | undefined;
  source?: Source;
}

/** Undefined for a file that cannot be read or is beyond a limit. The check of that file says why. */
export function unlessRefused<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof FileError || error instanceof LimitError) return undefined;
    throw error;
  }
}

/** The user's files as inputs of the cache, and their syntax. Analysis reads them only through here. */
export class SourceStore {
  private readonly texts: Query<string | FileError>;
  private readonly existence: Query<boolean>;
  private readonly syntax: Query<FileSyntax>;
  private readonly soundness: Query<boolean>;
  private readonly trees = new Map<string, DocumentTrees>();

  constructor(
    database: Database,
    readonly files: FileStore,
  ) {
    this.texts = database.define({
      name: 'text',
      isInput: true,
      isVolatile: true,
      compute: (file) => files.textOrError(file),
      digest: (text) => (typeof text === 'string' ? digestOf(text) : text.reason),
    });
    this.existence = database.define({
      name: 'exists',
      isInput: true,
      compute: (file) => files.exists(file),
      digest: String,
    });
    this.syntax = database.define<FileSyntax>({
      name: 'syntax',
      compute: (file, previous) => this.tokenized(file, previous?.lastSound),
      eviction: { budget: KEPT_CHARACTERS, weightOf: ({ tokens }) => tokens.text.length },
    });
    this.soundness = database.define({
      name: 'sound',
      compute: (file) => unlessRefused(() => this.tokensOf(file).brokenAt === undefined) ?? false,
      digest: String,
    });
    files.onChange((file) => {
      this.texts.invalidate(file);
      this.existence.invalidate(file);
      if (!this.trees.has(file) || files.isOpen(file)) return;
      this.trees.get(file)!.dispose();
      this.trees.delete(file);
    });
  }

  /** @throws FileError */
  read(file: string): string {
    const text = this.texts.get(file);
    if (text instanceof FileError) throw text;
    return text;
  }

  /** Empty for a file that cannot be read. */
  textOf(file: string): string {
    const text = this.texts.get(file);
    return text instanceof FileError ? '' : text;
  }

  exists(file: string): boolean {
    return this.existence.get(file);
  }

  /** Whether all its brackets and literals are closed. */
  isSound(file: string): boolean {
    return this.soundness.get(file);
  }

  /** @throws FileError, LimitError */
  tokensOf(file: string): Tokens {
    return this.syntax.get(file).tokens;
  }

  /**
   * The tokens of a text that the file has or once had.
   * @throws LimitError
   */
  tokensOfVersion(file: string, text: string): Tokens {
    return this.files.tryRead(file) === text ? unrecorded(() => this.tokensOf(file)) : tokenize(text);
  }

  /** @throws FileError, LimitError */
  sourceOf(file: string, edition: Edition): Source {
    const syntax = this.syntax.get(file);
    if (syntax.source?.edition !== edition) syntax.source = new Source(syntax.tokens, edition);
    syntax.source.trees = this.files.isOpen(file) ? memo(this.trees, file, () => new DocumentTrees()) : undefined;
    return syntax.source;
  }

  trySourceOf(file: string, edition: Edition): Source | undefined {
    return unlessRefused(() => this.sourceOf(file, edition));
  }

  /** Lets go of a closed file's nodes once it is checked: they are many, and cheaper to collect while they are young. */
  release(file: string): void {
    const syntax = this.files.isOpen(file) ? undefined : this.syntax.peek(file);
    if (syntax) syntax.value.source = undefined;
  }

  private tokenized(file: string, lastSound: Tokens | undefined): FileSyntax {
    const text = this.read(file);
    const tokens = lastSound ? retokenize(lastSound, text) : tokenize(text);
    if (!this.files.isOpen(file)) return { tokens, lastSound: undefined };
    return { tokens, lastSound: tokens.brokenAt === undefined ? tokens : lastSound };
  }
}
