import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { randomFrom } from '../support/random';
import { scratch } from '../support/scratch';
import { CHOICES, PARTS, textOf } from './support/edit-script';
import { closeEditors, Editor, eventually } from './support/editor';

/** `LSP_SEEDS=50` tries more. */
const SEEDS = Number(process.env.LSP_SEEDS ?? 2);
const ROUNDS = 8;
const SETTLING_MS = 10_000;
const FILES = Object.keys(PARTS);

const lastPublished = (editor) =>
  Object.fromEntries(
    FILES.map((file) => [
      file,
      (editor.published.get(editor.path(file))?.diagnostics ?? []).map((one) => JSON.stringify(one)),
    ]),
  );

/** Someone at work in an editor, who does not wait for the server between steps. */
class User {
  steps = [];
  saved = new Map();
  buffers = new Map();

  constructor(editor) {
    this.editor = editor;
  }

  async open(file) {
    if (this.buffers.has(file)) return;
    this.steps.push(`open ${file}`);
    this.buffers.set(file, this.saved.get(file) ?? []);
    await this.editor.open(file);
  }

  async edit({ file, part }, skip = 0) {
    await this.open(file);
    const [picks, options] = [[...this.buffers.get(file)], PARTS[file][part]];
    const before = picks[part] ?? 0;
    picks[part] = (before + 1 + (skip % (options.length - 1))) % options.length;
    this.buffers.set(file, picks);
    this.steps.push(`in ${file}, ${JSON.stringify(options[before])} becomes ${JSON.stringify(options[picks[part]])}`);
    const document = this.editor.documents.get(this.editor.path(file));
    const offset = textOf(file, picks, part).length;
    const range = { start: document.positionAt(offset), end: document.positionAt(offset + options[before].length) };
    await this.editor.change(file, [{ range, text: options[picks[part]] }]);
  }

  async save(file) {
    this.steps.push(`save ${file}`);
    this.saved.set(file, this.buffers.get(file));
    writeFileSync(this.editor.path(file), this.editor.text(file));
    await this.editor.notify('textDocument/didSave', { textDocument: { uri: this.editor.uri(file) } });
  }

  async close(file) {
    this.steps.push(`close ${file}`);
    this.buffers.delete(file);
    await this.editor.close(file);
  }

  async step(random) {
    const [kind, open] = [random(10), [...this.buffers.keys()]];
    if (kind < 5 || open.length === 0) return this.edit(random.pick(CHOICES), random(2));
    if (kind < 6) return this.open(random.pick(FILES));
    const file = random.pick(open);
    if (kind < 8) await this.save(file);
    if (kind > 6) await this.close(file);
  }

  /** Returns what both servers have published. */
  async assertAsFresh() {
    const fresh = await Editor.start(this.editor.root);
    for (const file of this.buffers.keys()) await fresh.open(file, this.editor.text(file));
    // Each is checked once more, when the others are there, so that no answer rests on a later correction.
    for (const file of this.buffers.keys()) await fresh.change(file, []).then(() => fresh.diagnostics(file));
    await Promise.all([fresh.readiness(), this.editor.readiness()]);
    const expected = lastPublished(fresh);
    fresh.process.kill('SIGKILL');
    await eventually(() => assert.deepEqual(lastPublished(this.editor), expected), SETTLING_MS).catch((error) => {
      assert.fail(`${error.message}\nafter these steps:\n${this.steps.join('\n')}`);
    });
    return expected;
  }
}

async function startUser() {
  const editor = await Editor.start(scratch(Object.fromEntries(FILES.map((file) => [file, textOf(file)]))));
  await editor.readiness();
  return new User(editor);
}

describe('the diagnostics last published for every file equal those of a fresh server', () => {
  afterEach(closeEditors);

  for (let seed = 1; seed <= SEEDS; seed++) {
    it(`after the edits, opens, closes and saves of seed ${seed}`, async () => {
      const [user, random, states] = [await startUser(), randomFrom(seed), new Set()];
      for (let round = 0; round < ROUNDS; round++) {
        for (let steps = 1 + random(4); steps > 0; steps--) await user.step(random);
        states.add(JSON.stringify(await user.assertAsFresh()));
      }
      assert.ok(states.size > 2, 'the edits hardly changed a finding');
    });
  }

  for (const open of [[], ['src/macros.rs', 'helper/src/lib.rs']]) {
    it(`after each edit in the calls of macros, whose files are ${open.length > 0 ? 'open' : 'closed'}`, async () => {
      const user = await startUser();
      for (const file of open) await user.open(file);
      const found = new Set();
      for (const choice of CHOICES.filter(({ file }) => file === 'src/calls.rs')) {
        await user.open(choice.file);
        await user.editor.readiness();
        await user.edit(choice);
        found.add((await user.assertAsFresh())['src/macros.rs'].join());
      }
      assert.ok(found.size > 1, "no edit changed the findings in the macros' file");
    });
  }
});
