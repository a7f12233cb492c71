import { descriptionOf } from '../../pull-request/description';
import type { Outcome } from '../results/outcome';
import { recordsIn } from '../scan/entry-list';
import { RepositoryPaths } from './repository-paths';

export function* markdown({ entries, undecided, changes, migration, verification = [] }: Outcome): Generator<string> {
  const paths = new RepositoryPaths();
  const records = [...recordsIn(entries)];
  yield descriptionOf({
    ...migration,
    ...{ steps: changes?.steps ?? [], fixed: changes?.fixed ?? {}, audit: changes?.audit ?? [], verification },
    left: [...records.filter((record) => record.blocking), ...(migration?.compilerErrors ?? [])],
    review: records.filter((record) => !record.blocking),
    undecided: undecided.map((place) => ({ ...place, message: place.cause })),
    pathOf: (file) => paths.of(file),
  });
}
