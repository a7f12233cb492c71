import { FileError } from '../../project/files/file-store';
import type { SourceStore } from '../../project/files/source-store';
import { innerAttributesAt } from '../../syntax/attributes/attributes';
import { LimitError } from '../../syntax/limits';
import { changedItems, handingOnTextOf, type Mention, type SummaryChange } from './changes';
import { itemsIn } from './splitter';
import type { Item } from './summary';

export interface FileSummary {
  readonly items: readonly Item[];
  /** `#![no_std]`: always, or under some condition. */
  readonly noStd?: 'always' | 'sometimes';
  /** Worked out at the first edit that needs it. */
  handingOnText?: string;
}

/** The summary of each file that has been asked for. One that an edit leaves equal stays the same object. */
export class SummaryStore {
  private readonly summaries = new Map<string, FileSummary>();

  constructor(
    private readonly sources: SourceStore,
    private readonly isDownloaded: (file: string) => boolean,
  ) {}

  summaryOf(file: string): FileSummary {
    let summary = this.summaries.get(file);
    if (!summary) this.summaries.set(file, (summary = this.read(file)));
    return summary;
  }

  has(file: string): boolean {
    return this.summaries.has(file);
  }

  /** The items of the summarized files whose text, or that of whose imports and macros, passes the test. */
  *itemsMentioning(mention: Mention, onlyHandingOn: boolean): Generator<readonly Item[]> {
    for (const [file, summary] of this.summaries) {
      const text = onlyHandingOn
        ? (summary.handingOnText ??= handingOnTextOf(summary.items))
        : this.sources.files.tryRead(file);
      if (mention.test(text ?? '')) yield summary.items;
    }
  }

  /** Takes in a change of the file, and says what it did to its summary. */
  update(file: string): SummaryChange {
    const before = this.summaries.get(file);
    if (!before) return 'all';
    const after = this.read(file);
    const change = before.noStd === after.noStd ? changedItems(before.items, after.items) : 'all';
    if (change === 'all' || change.length > 0) this.summaries.set(file, after);
    return change;
  }

  private read(file: string): FileSummary {
    try {
      const tokens = this.sources.tokensOf(file);
      const noStd = innerAttributesAt(tokens, 0).find(({ name }) => name === 'no_std');
      return {
        items: itemsIn(tokens, this.isDownloaded(file)),
        noStd: noStd && (noStd.condition ? 'sometimes' : 'always'),
      };
    } catch (error) {
      // The check of that file reports why. To others it defines nothing.
      if (error instanceof FileError || error instanceof LimitError) return { items: [] };
      throw error;
    }
  }
}
