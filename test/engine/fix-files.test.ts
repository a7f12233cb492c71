import assert from 'node:assert/strict';
import { fixFiles } from '../../server/src/engine/fix-files';
import { project } from '../support/analysis';
import { GEN, GEN_FIXED } from '../support/sources';

describe('fixing several files', () => {
  it('leaves a file whose fixes never end as it was, and fixes the others', async () => {
    const { engine, path } = await project({ 'src/lib.rs': `mod endless;\n${GEN}`, 'src/endless.rs': GEN });
    const [sound, endless] = [path('src/lib.rs'), path('src/endless.rs')];
    const { findings } = engine.checkFile(endless, {});
    const checkFile = engine.checkFile.bind(engine);
    engine.checkFile = (file, options) => ({ ...checkFile(file, options), ...(file === endless && { findings }) });

    const outcomes = await fixFiles(engine, [sound, endless], {}, 'Fixing');
    assert.deepEqual([engine.files.read(sound), engine.files.read(endless)], [`mod endless;\n${GEN_FIXED}`, GEN]);
    assert.deepEqual(
      outcomes.map(({ applied }) => applied.length),
      [1, 0],
    );
    assert.match(outcomes[1].result.skipped[0].reason, /did not settle/);
  });
});
