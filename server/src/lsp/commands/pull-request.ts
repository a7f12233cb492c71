import type { Engine } from '../../engine/engine';
import type { Finding } from '../../engine/finding';
import type { AuditItem } from '../../engine/fixing';
import type { Migration } from '../../engine/migration';
import { portableRelative, realPathOf } from '../../project/files/paths';
import { memo } from '../../project/memo';
import { checkoutOf } from '../../pull-request/checkout';
import { descriptionOf, type Item } from '../../pull-request/description';
import { LineIndex } from '../../syntax/line-index';

/** The text of the pull request, with paths from the top of the checkout that holds `base`. */
export function pullRequestOf({ files }: Engine, migration: Migration, base: string): string {
  const lines = new Map<string, LineIndex>();
  const itemOf = ({ file, span, lint, message }: Finding | AuditItem): Item => ({
    file,
    line: memo(lines, file, () => new LineIndex(files.tryRead(file) ?? '')).lineOf(span.start),
    lint: typeof lint === 'string' ? lint : lint.name,
    message,
  });
  const top = checkoutOf(base) ?? realPathOf(base);
  return descriptionOf({
    ...migration,
    left: [...migration.left.map(itemOf), ...migration.compilerErrors],
    audit: migration.audit.map(itemOf),
    review: migration.review.map(itemOf),
    undecided: migration.undecided.map(itemOf),
    pathOf: (file) => portableRelative(top, realPathOf(file)),
  });
}
