import { unlessRefused } from '../../project/files/source-store';
import { linksOf, type ModuleLink } from '../../project/modules/module-links';
import type { Edition } from '../../syntax/edition';
import { Source } from '../../syntax/source';
import { tokenize } from '../../syntax/tokens/lexer';
import { skim } from '../../syntax/tokens/skimmer';
import type { Tokens } from '../../syntax/tokens/tokens';
import { EMPTY_SUMMARY, summarizeFile, type FileSummary } from './file-summary';

/** Tokens are large, and the bodies that a drop calls are mostly in one file. */
let lastTokenized: { readonly of: DownloadedText; readonly tokens: Tokens } | undefined;

/** A downloaded file that had to be opened. It is kept for a while, since a search is often followed by a lookup. */
export class DownloadedText {
  private knownReading: { links: readonly ModuleLink[]; summary: FileSummary } | undefined;

  constructor(
    readonly text: string,
    private readonly edition: Edition,
  ) {}

  get reading(): { links: readonly ModuleLink[]; summary: FileSummary } {
    if (this.knownReading) return this.knownReading;
    const tokens = unlessRefused(() => skim(this.text)) ?? tokenize('');
    return (this.knownReading = {
      links: unlessRefused(() => linksOf(new Source(tokens, this.edition))) ?? [],
      summary: unlessRefused(() => summarizeFile(tokens, true)) ?? EMPTY_SUMMARY,
    });
  }

  /** @throws LimitError */
  get tokens(): Tokens {
    if (lastTokenized?.of !== this) lastTokenized = { of: this, tokens: tokenize(this.text) };
    return lastTokenized.tokens;
  }
}
