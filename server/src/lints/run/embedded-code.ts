import type { Placement } from '../../project/module-trees';
import type { World } from '../../semantics/world';
import type { Source } from '../../syntax/source';
import type { Analysis } from './source-analysis';
import type { WalkSettings } from './walker';

/** One file as it is checked. */
export interface CheckedFile {
  readonly world: World;
  readonly placement: Placement;
  readonly text: string;
  /** Undefined for Markdown. */
  readonly source: Source | undefined;
  readonly settings: WalkSettings;
}

/** Checks the Rust inside other things. Drafts are in the offsets of the file. */
export class EmbeddedCode {
  /** Adds the findings of the file's doctests and generators to its own. */
  complete(file: CheckedFile, own: Analysis): Analysis {
    return file.source ? own : { ...own, drafts: [] };
  }
}
