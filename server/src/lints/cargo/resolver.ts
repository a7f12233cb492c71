import type { Manifest } from '../../project/manifests/manifest';
import { addString } from '../../project/manifests/toml-edits';
import { EDITION_FACTS, type Edition, type EditionFacts } from '../../syntax/edition';
import type { TextEdit } from '../../syntax/text';

export type Resolver = EditionFacts['resolver'];

/** The first Rust that takes each value of `resolver`. */
export const FIRST_RUST_OF_RESOLVER: Record<Resolver, string> = { 1: '1.51', 2: '1.51', 3: '1.84' };

export const resolverOfEdition = (edition: Edition): Resolver => EDITION_FACTS[edition].resolver;

export const namesResolver = (root: Manifest): boolean =>
  (root.workspace?.get('resolver') ?? root.package?.get('resolver')) !== undefined;

export function nameResolver({ text, workspace, package: own }: Manifest, resolver: Resolver): TextEdit {
  if (own) return addString(text, own, 'resolver', resolver, ['rust-version', 'edition', 'version']);
  return addString(text, workspace!, 'resolver', resolver);
}
