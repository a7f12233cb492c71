import { join, relative } from 'node:path';
import { Engine } from '../../server/src/engine/engine';
import { LineIndex } from '../../server/src/syntax/line-index';
import { manifest, scratch } from './scratch';

/** An engine over the files, which form a package of that edition unless they bring a manifest. */
export async function project(files, edition = 2021) {
  const folder = scratch({ 'Cargo.toml': manifest(edition), ...files });
  const engine = await Engine.create();
  const path = (name) => join(folder, name);
  const check = (name = 'src/lib.rs', options = {}) => engine.checkFile(path(name), options);
  return {
    engine,
    path,
    check,
    nameOf: (file) => relative(folder, file).replaceAll('\\', '/'),
    /** Each as `line lint`. */
    findings(name, options) {
      const { text, findings } = check(name, options);
      return findings.map(({ span, lint }) => `${new LineIndex(text).lineOf(span.start)} ${lint.name}`);
    },
  };
}
