import type { Package, Skipped, Target } from '../project/model';
import type { Read } from '../query/reads';
import type { DestructorKind } from '../semantics/drops/named-destructors';
import type { Crate } from '../semantics/names/crate';
import type { Place } from '../semantics/references/definitions';
import type { Edition } from '../syntax/edition';
import type { LineColumn } from '../syntax/line-index';
import type { Span, TextEdit } from '../syntax/text';
import type { Fix, LintDeclaration, Report } from '../lints/declaration';
import type { RenamePlan, RenameRequest } from './rename/plan';

export interface CheckRequest {
  /** The selected lints. Those that do not apply to the file's edition stay silent. */
  lints: ReadonlySet<LintDeclaration>;
  target: Edition;
  /** For a file with no manifest. */
  fallbackEdition: Edition;
  /** Without this, a lint may save itself the search for harmless findings. */
  includeHarmless: boolean;
}

export interface CheckResult {
  reports: Report[];
  /** The file could not be read, or a lint threw. */
  skipped: Skipped[];
  /** Why findings may be missing although the file was checked. It keeps the package from being called ready. */
  incomplete?: string;
}

/** Runs the lints for one kind of file. */
export interface Checker {
  check(file: string, request: CheckRequest): CheckResult;
}

/** The checker of Rust source, and of Markdown that is included as documentation. */
export interface SourceChecker extends Checker {
  /** Grows when an edit changes what a name means, so that many files may need a new check. */
  readonly revision: number;
  /** The checks that the work makes give only the findings that need no other file. */
  withSyntaxOnly<Result>(work: () => Result): Result;
  /** Whether what an earlier check read is unchanged. */
  holds(read: Read): boolean;
  /** The package whose targets reach the file; failing that, the one whose folder holds it. */
  packageOf(file: string): Package | undefined;
  /** The target that reaches the file. */
  targetOf(file: string): Target | undefined;
  /** The Rust and Markdown files that the package's targets reach, and the modules that are missing. */
  filesOf(owner: Package): { files: string[]; skipped: Skipped[] };
  /** What the `Drop` impl at this place does, in a file of the user's or of a dependency. */
  destructorAt(file: string, position: LineColumn): DestructorKind | undefined;
  /** The fix that allows the lint wherever the package includes its build script's output. */
  allowInOutputs(owner: Package, lint: LintDeclaration): Fix | undefined;
  /** The crate that a file belongs to. It holds until the next check. */
  crateAt(file: string): Crate | undefined;
  /** What the nearest attribute that names the lint or its group says at a place, if there is one. */
  allowsAt(file: string, offset: number, lint: LintDeclaration): boolean | undefined;
  /**
   * Definitions are renamed if they are in these files.
   * @throws RenameError
   */
  planRename(files: readonly string[], request: RenameRequest, fallbackEdition: Edition): RenamePlan;
  /** Whether the word at this place names something that the workspace defines. */
  isOwnName(place: Place, word: string): boolean;
  /** The edit that puts `#[allow(lint)]` on the nearest statement or item around the span. */
  allowEdit(file: string, span: Span, lint: string): TextEdit | undefined;
}
