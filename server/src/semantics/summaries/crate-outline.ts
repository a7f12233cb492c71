import type { CrateFiles } from '../../project/modules/crate-files';
import type { Read } from '../../query/reads';
import type { FileOutline } from './file-outline';

/** The files of a crate as they were at one time. Names are resolved from it, and are dropped with it. */
export interface CrateOutline {
  readonly files: CrateFiles;
  /** It holds for as long as the outline does. */
  readonly read: Read;
  /** The characters that it keeps in memory, unless the user's files hold them anyway. */
  readonly weight: number;
  outlineOf(file: string): FileOutline;
  /** What a reader of one topic depends on. */
  readOf(topic: string): Read;
}
