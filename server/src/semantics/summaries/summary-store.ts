import { FileError } from '../../project/file-store';
import type { SourceStore } from '../../project/source-store';
import { innerAttributesAt } from '../../syntax/attributes';
import type { Edition } from '../../syntax/edition';
import { LimitError } from '../../syntax/limits';
import type { SyntaxNode } from '../../syntax/node';
import type { Source } from '../../syntax/source';
import { summarizeItems } from './summarize';
import type { Item } from './summary';

export interface FileSummary {
  readonly items: readonly Item[];
  /** `#![no_std]`: always, or under some condition. */
  readonly noStd?: 'always' | 'sometimes';
}

interface Entry {
  readonly summary: FileSummary;
  readonly edition: Edition;
  /** For a file that is being edited: its text less the bodies, which is quicker to compare than a new summary. */
  outline?: string;
}

function outlineText(source: Source): string {
  let [text, copied] = ['', 0];
  const visit = (node: SyntaxNode): void => {
    const body = node.type === 'function_item' ? node.peek('body') : undefined;
    if (body) [text, copied] = [text + source.text.slice(copied, body.start), body.end];
    else if (/^(source_file|declaration_list|impl_item|trait_item|mod_item)$/.test(node.type))
      node.children.forEach(visit);
  };
  visit(source.root);
  return text + source.text.slice(copied);
}

function summarize(source: Source): FileSummary {
  const noStd = innerAttributesAt(source.tokens, 0).find(({ name }) => name === 'no_std');
  return { items: summarizeItems(source.root), noStd: noStd && (noStd.condition ? 'sometimes' : 'always') };
}

/** The summary of each file that has been asked for. One that an edit leaves equal stays the same object. */
export class SummaryStore {
  private readonly entries = new Map<string, Entry>();
  /** How many summaries have been made, for tests of what an edit costs. */
  made = 0;

  constructor(private readonly sources: SourceStore) {}

  summaryOf(file: string, edition: Edition): FileSummary {
    let entry = this.entries.get(file);
    if (!entry) this.entries.set(file, (entry = this.read(file, edition)));
    return entry.summary;
  }

  has(file: string): boolean {
    return this.entries.has(file);
  }

  /** Takes in a change of the file. False if its summary is known and stays the same. */
  update(file: string): boolean {
    const before = this.entries.get(file);
    if (!before) return true;
    const after = this.read(file, before.edition, before);
    const isSame = after.summary === before.summary || JSON.stringify(after.summary) === JSON.stringify(before.summary);
    this.entries.set(file, isSame ? { ...after, summary: before.summary } : after);
    return !isSame;
  }

  private read(file: string, edition: Edition, before?: Entry): Entry {
    try {
      const source = this.sources.sourceOf(file, edition);
      const outline = this.sources.files.isOpen(file) ? outlineText(source) : undefined;
      if (before && outline !== undefined && outline === before.outline) return before;
      this.made++;
      return { summary: summarize(source), edition, outline };
    } catch (error) {
      // The check of that file reports why. To others it defines nothing.
      if (error instanceof FileError || error instanceof LimitError || error instanceof RangeError)
        return { summary: { items: [] }, edition };
      throw error;
    }
  }
}
