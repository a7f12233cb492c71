import assert from 'node:assert/strict';
import { join } from 'node:path';
import { Engine } from '../../server/src/engine/engine';
import { fixFile } from '../../server/src/engine/fixing';
import { manifest, scratch } from '../support/scratch';

/** Checks and fixes one file of a package on edition 2021, unless the files hold a manifest. */
export async function examine(files, name = 'src/lib.rs', options = {}) {
  const folder = scratch({ 'Cargo.toml': manifest(2021), 'src/lib.rs': '', ...files });
  const [engine, file] = [await Engine.create(), join(folder, name)];
  const { findings, skipped, text } = engine.checkFile(file, options);
  assert.deepEqual(skipped, []);
  const fixed = fixFile(engine, file, options).result.text;
  const summary = findings.map(
    ({ span, context, certainty, fixes }) =>
      `${text.slice(span.start, span.end).split(' ')[0]} ${context} ${certainty} ${fixes[0]?.applicability ?? 'no-fix'}`,
  );
  return { findings, summary, fixed };
}
