import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { description } from '../support/described';
import { scratch } from '../support/scratch';
import { closeEditors, Editor, eventually } from './support/editor';

const SOURCES = { 'a.rs': 'mod part;\n', 'b.rs': '', 'part.rs': 'pub fn gen() {}\nfn async() {}\n' };
const describedAs = (edition, base = '') =>
  description(['a', 'b'].map((name) => [name, `${base}${name}.rs`, { edition }]));
const shows = (editor, codes) => eventually(() => assert.deepEqual(editor.codes('part.rs'), codes));
const BOTH = ['keyword_idents_2024', 'keyword_idents_2018'];

describe('the server in a project without Cargo', () => {
  afterEach(closeEditors);

  it('reports by crate, and follows a description that is written anew', async () => {
    const root = scratch({
      ...SOURCES,
      'part.rs': 'fn f() { for _ in [1].into_iter() {} }\n',
      'rust-project.json': describedAs('2018'),
    });
    const editor = await Editor.start(root);
    await editor.open('part.rs');
    await shows(editor, ['array_into_iter']);
    const { packages, owners } = await editor.request('rustEdition/readiness');
    assert.deepEqual(
      packages.map(({ name, ready }) => [name, ready]),
      [
        ['a', false],
        ['b', true],
      ],
    );
    assert.deepEqual(owners, { [join(root, 'part.rs')]: packages[0].manifest });

    writeFileSync(join(root, 'rust-project.json'), describedAs('2021'));
    await editor.notify('workspace/didChangeWatchedFiles', {
      changes: [{ uri: editor.uri('rust-project.json'), type: 2 }],
    });
    await shows(editor, []);
    assert.deepEqual(
      (await editor.readiness()).map(({ edition }) => edition),
      ['2021', '2021'],
    );
  });

  it('says that it guesses until `linkedProjects` names the description, and then migrates', async () => {
    const build = { 'build/build.ninja': '', 'build/rust-project.json': describedAs('2015', '../') };
    const editor = await Editor.start(scratch({ ...SOURCES, ...build, Makefile: 'FLAGS = --edition=2015\n' }));
    assert.match(
      (await editor.request('rustEdition/readiness')).notes[0],
      /guess.*build\/rust-project.json.*linkedProjects/,
    );
    await editor.notify('workspace/didChangeConfiguration', {
      settings: { linkedProjects: ['build/rust-project.json'] },
    });
    await eventually(async () =>
      assert.deepEqual(
        (await editor.readiness()).map(({ name }) => name),
        ['a', 'b'],
      ),
    );
    await shows(editor, BOTH);
    await editor.run('rustEdition.migrate', {});
    assert.equal(editor.text('Makefile'), 'FLAGS = --edition=2024\n');
  });

  it('sees a file become a script as it is typed', async () => {
    const editor = await Editor.start(scratch({ 'part.rs': 'fn main() { for _ in [1].into_iter() {} }\n' }));
    await editor.open('part.rs');
    await shows(editor, ['array_into_iter']);
    await editor.replace('part.rs', 'fn', '---\n---\nfn');
    await shows(editor, []);
  });
});
