import { basename } from 'node:path';
import type { Engine } from '../../engine/engine';
import type { Package } from '../../project/model';
import { MANIFEST_NAME } from '../../project/files/paths';
import { spanOf, tryParseToml, type TomlValue } from '../../project/manifests/toml';
import { touches, type Span } from '../../syntax/text';

/** The place in a manifest that sets an edition, and the packages that get theirs from it. */
export interface EditionKey {
  span: Span;
  packages: Package[];
  /** It is the key under `[workspace.package]`. */
  isShared: boolean;
}

function pairOf(value: TomlValue | undefined): Span | undefined {
  const statement = value?.sites[0]?.statement;
  return statement && spanOf(statement.type === 'TOMLTable' ? statement.key : statement);
}

export function editionKeyAt(engine: Engine, file: string, place: Span): EditionKey | undefined {
  if (basename(file) !== MANIFEST_NAME) return undefined;
  const root = tryParseToml(engine.files.tryRead(file));
  const shared = pairOf(root?.get('workspace', 'package', 'edition'));
  if (shared && touches(shared, place)) {
    const packages = engine.projects.packagesUnder(file).filter((member) => member.inheritsEdition);
    return packages.length > 0 ? { span: shared, packages, isShared: true } : undefined;
  }
  const table = root?.get('package') ?? root?.get('project');
  // A 2015 package often has no key, so its header stands in.
  const own = pairOf(table?.get('edition')) ?? table?.keySpan;
  const owner = engine.projects.packageOf(file);
  if (!own || !touches(own, place) || owner?.manifestFile !== file) return undefined;
  return { span: own, packages: [owner], isShared: false };
}
