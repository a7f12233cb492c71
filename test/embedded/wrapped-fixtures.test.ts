import assert from 'node:assert/strict';
import { SAMPLES } from '../properties/samples';
import { examine } from './support';

const prefixed = (prefix, lines) => lines.map((line) => (prefix + line).trimEnd() + '\n').join('');
const fenced = (lines) => ['````', ...lines, '````'];

/** Each turns the lines of a program into documentation. */
const WRAPPERS = {
  'a comment': (lines) => `mod a {\n${prefixed('    //! ', fenced(lines))}}\n`,
  'hidden lines': (lines) => prefixed('//! ', fenced(lines.map((line) => `# ${line}`))),
  'a quote with CRLF': (lines) => prefixed('//! > ', fenced(lines)).replaceAll('\n', '\r\n'),
  'a string': (lines) => `#![doc = "${fenced(lines).join('\n').replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"]\n`,
};

const isWrappable = ({ text, files, options }) =>
  Object.keys(files).length === 2 && !options.select && !/```|\r|^\s*(##|# |#")|^\/\/@ broken|link_section/m.test(text);

describe('a fixture as a doctest', () => {
  for (const { title, text, files, options } of SAMPLES.filter(isWrappable)) {
    it(`is fixed as it is in a file: ${title}`, async () => {
      const program = /\bfn main\(/.test(text) ? text : `${text}fn main() {}\n`;
      const fix = async (source) =>
        (await examine({ 'Cargo.toml': files['Cargo.toml'], 'src/lib.rs': source }, 'src/lib.rs', options)).fixed;
      const fixed = await fix(program);
      for (const [way, wrap] of Object.entries(WRAPPERS))
        assert.equal(`${way}\n${await fix(wrap(program.split('\n')))}`, `${way}\n${wrap(fixed.split('\n'))}`);
    });
  }
});
