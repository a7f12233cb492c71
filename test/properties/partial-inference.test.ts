import assert from 'node:assert/strict';
import { Semantics } from '../../server/src/semantics/semantics';
import { fixtures } from '../lints/fixture';
import { project } from '../support/analysis';

const COERCED = `
  fn take(_: Option<&[u8]>, _: Vec<Box<dyn Send>>) {}
  fn f(list: Vec<u8>) { take(Some(&list), vec![Box::new(1u8)]); }`;

async function assertAsWholeBody(files) {
  const { engine, path } = await project(files);
  const { world } = engine.sources;
  const { crate: crateFiles, node: file } = world.trees.placementOf(path('src/lib.rs'));
  const [crate, source] = [world.crateOf(crateFiles), world.sources.sourceOf(file.file, crateFiles.edition)];
  const whole = new Semantics(crate, crate.root);
  const visit = (node) => {
    if (node.kind === 'deferred') node = source.parseDeferred(node);
    const body = node.closest('function_item') && whole.bodyOf(node);
    if (body?.types.has(node) && node.parent.children[0]?.field !== 'function') {
      const [asked, expected] = [new Semantics(crate, crate.root).typeOf(node), body.typeOf(node)];
      assert.equal(`${node.text}: ${asked}`, `${node.text}: ${expected}`);
    }
    node.children.forEach(visit);
  };
  visit(source.root);
}

describe('partial inference', () => {
  it('gives the types of the whole body where parts are coerced', () => assertAsWholeBody({ 'src/lib.rs': COERCED }));

  for (const { name, files } of fixtures.filter((fixture) => 'src/lib.rs' in fixture.files))
    it(`gives the types of the whole body in ${name}`, () => assertAsWholeBody(files));
});
