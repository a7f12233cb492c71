import type { FileChange } from '../project/files/file-store';
import type { Package } from '../project/model';

/** What planning needs of the project's formatter. It formats the text as it is staged. */
export interface Formatter {
  /** Those of the changes whose own edits it lays out differently, with that layout. */
  formatEdits(changes: readonly FileChange[]): Promise<FileChange[]>;
  /** Whether the 2024 style would upset the formatting of a package that has just moved. */
  wouldRestyle(member: Package): Promise<boolean>;
  /** The changes that bring the packages into the style that they now have; or why not, as a clause. */
  restyle(packages: readonly Package[]): Promise<FileChange[] | string>;
}
