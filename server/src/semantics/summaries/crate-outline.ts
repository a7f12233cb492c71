import type { CrateFiles } from '../../project/modules/crate-files';
import type { Read } from '../../query/reads';
import type { FileOutline } from './file-outline';

/** The files of a crate as they were at one time. Names are resolved from it, and are dropped with it. */
export interface CrateOutline {
  readonly files: CrateFiles;
  /** It holds for as long as the outline does. */
  readonly read: Read;
  /** About the bytes that it and the names resolved from it take. */
  readonly weight: number;
  outlineOf(file: string): FileOutline;
  /** What a reader of one topic depends on. */
  readOf(topic: string): Read;
}
