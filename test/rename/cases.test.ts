import assert from 'node:assert/strict';
import { join } from 'node:path';
import { EditLog } from '../../server/src/engine/edit-log';
import { Engine } from '../../server/src/engine/engine';
import { parseRename, stageRenames } from '../../server/src/engine/rename';
import { resolveWorklist } from '../../server/src/engine/worklist';
import { assertCargoTestPasses } from '../support/command';
import { manifest, scratch } from '../support/scratch';
import { describeWithToolchain } from '../support/toolchain';
import { CASES } from './cases';

const MARK = /«([^|»]*)(?:\|([^»]*))?»/g;

function filesOf({ files, edition = 2021, manifest: more = '', dependencies }, isRenamed) {
  const unmarked = (text) => text.replace(MARK, (_, old, written = 'fresh') => (isRenamed ? written : old));
  return {
    'Cargo.toml': manifest(edition, more + (dependencies ? `[dependencies]\n${dependencies}\n` : '')),
    ...Object.fromEntries(Object.entries(files).map(([name, text]) => [name, unmarked(text)])),
  };
}

describe('a rename covers', () => {
  for (const [title, example] of Object.entries(CASES)) {
    it(title, async () => {
      const [root, engine] = [scratch(filesOf(example, false)), await Engine.create()];
      const requests = [parseRename(example.rename ?? 'gen=fresh')];
      const { files } = resolveWorklist(engine, [root]);
      const { items } = await stageRenames(engine, files, requests, { log: new EditLog(engine.files) });
      const kept = items.filter((item) => item.kept);
      const causes = Object.fromEntries(kept.map((item) => [item.path, item.kept.cause]));
      assert.deepEqual(causes, example.kept ?? {}, JSON.stringify(kept, undefined, 1));
      for (const [name, text] of Object.entries(filesOf(example, true)))
        assert.equal(engine.files.read(join(root, name)), text);
    });
  }
});

describeWithToolchain('cargo accepts, before and after a rename,', () => {
  for (const [title, example] of Object.entries(CASES).filter(([, { dependencies }]) => !dependencies)) {
    it(title, () => {
      for (const isRenamed of [false, true]) assertCargoTestPasses(scratch(filesOf(example, isRenamed)));
    });
  }
});
