// The fixtures show that a fix keeps behaviour. This shows that it was needed, and that nothing unmarked changes.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { EditLog } from '../../server/src/engine/edit-log';
import { Engine } from '../../server/src/engine/engine';
import { insert } from '../../server/src/syntax/text';
import { project } from '../support/analysis';
import { scratch } from '../support/scratch';
import { describeWithToolchain } from '../support/toolchain';
import { fixtures } from './fixture';
import { build, onEdition } from './oracle';

const DROP_LINTS = ['rust_2021_incompatible_closure_captures', 'if_let_rescope', 'tail_expr_drop_order'];
const own = fixtures.filter(({ name }) => DROP_LINTS.some((lint) => name.startsWith(lint)));
const isError = ({ traits }) => !['behavior', 'harmless', 'undecided'].some((trait) => traits.includes(trait));

/** The lines that any error of rustc points at, error by error. */
function errorLines(text, edition) {
  const folder = scratch({ 'lib.rs': text });
  const flags = ['--crate-type=lib', '--emit=metadata', '--error-format=json', `--edition=${edition}`];
  const { stderr } = spawnSync('rustc', [...flags, join(folder, 'lib.rs')], { cwd: folder, encoding: 'utf8' });
  const messages = stderr.split('\n').flatMap((line) => (line ? JSON.parse(line) : []));
  return messages
    .filter(({ level, spans }) => level === 'error' && spans.length > 0)
    .map(({ spans, children }) =>
      [spans, ...children.map((child) => child.spans)].flat().map((span) => span.line_start),
    );
}

/** What each line of `main` prints. */
function outputsByCall(files, edition) {
  const [items, main] = files['src/main.rs'].split('fn main() {\n');
  const labelled = main.replace(/^ {4}\S.*;$/gm, (call) => `println!("\\0{}", r#"${call.trim()}"#); ${call}`);
  const program = { ...files, 'src/main.rs': `${items}fn main() {\n${labelled}` };
  const { errors, output } = build(onEdition(program, edition), { run: true });
  assert.equal(errors, '');
  return output.split('\0').slice(1);
}

/** The names of the functions and macros that hold the marks. */
function namesAround(text, marks) {
  const above = ({ line }) => text.split('\n').slice(0, line).join('\n');
  return marks.map((mark) => [...above(mark).matchAll(/(?:fn|macro_rules!) (\w+)/g)].at(-1)[1]);
}

describeWithToolchain('drop-order fixtures, unfixed on the new edition', () => {
  for (const { name, files, marks, headers, edition, to } of own) {
    const text = files['src/main.rs'] ?? files['src/lib.rs'];
    // A macro that only other crates call fails there.
    const errors = (headers.unfixed ? [] : marks).filter(isError).map(({ line }) => line);

    if (errors.length > 0) {
      it(`${name} stops compiling at each marked error, and nowhere else`, () => {
        const found = errorLines(text, to);
        assert.deepEqual(
          errors.filter((line) => !found.flat().includes(line)),
          [],
        );
        assert.deepEqual(
          found.filter((lines) => !lines.some((line) => errors.includes(line))),
          [],
        );
      });
    } else if (headers.run) {
      it(`${name} prints something else in just the functions that are marked`, () => {
        const [before, after] = [edition, to].map((each) => outputsByCall(files, each));
        const changed = before
          .filter((output, index) => output !== after[index])
          .map((output) => output.split('\n')[0]);
        const marked = namesAround(
          text,
          marks.filter(({ traits }) => traits.includes('behavior')),
        );
        const calls = (call, callee) => new RegExp(`\\b${callee}!?\\(`).test(call);
        assert.deepEqual(
          marked.filter((callee) => !changed.some((call) => calls(call, callee))),
          [],
        );
        assert.deepEqual(
          changed.filter((call) => !marked.some((callee) => calls(call, callee))),
          [],
        );
      });
    }
  }
});

describe('the verdict on a drop', () => {
  const steps = `pub struct Step(pub u8);
impl Drop for Step { fn drop(&mut self) { finish(self.0) } }
fn finish(_step: u8) {/* finish */}
pub fn unrelated() {/* unrelated */}`;
  const files = {
    'Cargo.toml': '[package]\nname = "steps"\nedition = "2021"\n',
    'src/lib.rs': 'mod steps;\npub fn run() -> u8 { let _outer = steps::Step(1); steps::Step(2).0 }',
    'src/steps.rs': steps,
  };

  async function impactsAfterPrintingIn(name) {
    const [folder, engine] = [scratch(files), await Engine.create()];
    const impacts = () =>
      engine.checkFile(join(folder, 'src/lib.rs'), { all: true }).findings.map(({ impact }) => impact);
    assert.deepEqual(impacts(), ['harmless']);
    new EditLog(engine.files).stage([insert(steps.indexOf(`/* ${name}`), 'println!();')], join(folder, 'src/steps.rs'));
    return impacts();
  }

  it('follows an edit to a function that the drop calls in another file', async () => {
    assert.deepEqual(await impactsAfterPrintingIn('finish'), ['behavior']);
  });

  it('stays after an edit to any other function', async () => {
    assert.deepEqual(await impactsAfterPrintingIn('unrelated'), ['harmless']);
  });
});

describe('the flow of drops through a let chain', () => {
  const found = async (code) => {
    const { findings } = await project({
      'src/lib.rs': `pub struct Loud; impl Drop for Loud { fn drop(&mut self) { println!("gone") } }
        impl Loud { fn size(&self) -> u8 { 1 } }
        pub fn f(make: fn() -> Option<Loud>, ready: bool) -> u8 { let slot = make(); ${code} Loud.size() }`,
    });
    return findings().filter((each) => each.endsWith('tail_expr_drop_order'));
  };

  it('sees what a link or a guard moves out of a variable', async () => {
    assert.deepEqual(await found('if ready && let Some(_taken) = slot {} else { return 0; }'), []);
    assert.deepEqual(await found('match 0 { _ if let Some(_taken) = slot => {} _ => return 0 }'), []);
  });

  it('keeps the variable whole on the way that fails before that link', async () => {
    assert.deepEqual(await found('if ready && let Some(_taken) = slot {}'), ['3 tail_expr_drop_order']);
    assert.deepEqual(await found('if let Some(_taken) = slot && ready {}'), []);
  });
});
