import { join } from 'node:path';
import { Engine } from '../../server/src/engine/engine';
import { assertAsFresh, closeAll } from './invariants';
import { mutated } from './mutations';

/** Random edits, some of them undone, as `[name, new text]`. Most are in the sample's own file. */
export function editsOf(sample, random, count) {
  const texts = { ...sample.files };
  return Array.from({ length: count }, () => {
    const name = random(3) === 0 ? random.pick(sample.names) : sample.name;
    texts[name] = random(4) === 0 ? sample.files[name] : mutated(texts[name], random);
    return [name, texts[name]];
  });
}

/** Makes the edits in open buffers, and after each compares all their findings with those of a new engine. */
export async function assertEditsLeaveNoTrace(sample, folder, edits) {
  const engine = await Engine.create();
  const buffers = new Map();
  try {
    for (const [name, text] of [[sample.name, sample.text], ...edits]) {
      buffers.set(join(folder, name), text);
      engine.files.setBuffer(join(folder, name), text);
      await assertAsFresh(engine, buffers, sample.options);
    }
  } finally {
    closeAll(engine, buffers.keys());
  }
}
