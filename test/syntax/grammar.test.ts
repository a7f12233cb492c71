import assert from 'node:assert/strict';
import { tokenize } from '../../server/src/syntax/tokens/lexer';
import { loadParser, parseOnce } from '../../server/src/syntax/parsing/parser';
import { Source } from '../../server/src/syntax/source';
import { fixtures } from '../lints/fixture';

function nodesOf(text, edition = 2021) {
  const source = new Source(tokenize(text), edition);
  const all = (node) => {
    const parsed = node.kind === 'deferred' ? source.parseDeferred(node) : node;
    return [parsed, ...parsed.children.flatMap(all)];
  };
  return all(source.root);
}

describe('the grammar', () => {
  before(loadParser);

  // Valid Rust that tree-sitter-rust refuses or misreads, with a node that must come out of it.
  const gaps = [
    ['unsafe extern "C" { pub safe fn f(); pub unsafe static S: u8; }', 'static_item', 'pub unsafe static S: u8;'],
    ['fn f() { try!(g()); }', 'macro_invocation', 'try!(g())', 2015],
    ['fn async(try: u8) { if async { try } else { x.await } }', 'field_expression', 'x.await', 2015],
    ['fn f(dyn: u8) -> u8 { dyn(dyn) }', 'call_expression', 'dyn(dyn)', 2015],
    ['struct gen; fn f(_: gen) {}', 'parameter', '_: gen'],
    ['fn f() { g(&raw, &raw const x); }', 'reference_expression', '&raw'],
    ['m!(a ~ b);', 'token_tree', '(a ~ b)'],
    ['fn f() { str!(1); u8![2]; }', 'macro_invocation', 'u8![2]'],
    ['fn f<T:>() where T:, (): Sized, T: Copy + {}', 'unit_type', '()'],
    ['struct S<T> where T: Copy;', 'where_predicate', 'T: Copy'],
    ['fn f() { let S { #[a] b, 0: c } = (#[d] 1, #[e] 2); |#[f] g| (); }', 'closure_parameters', '|#[f] g|'],
    ['fn f() { a as usize <= b; ..=c; }', 'type_cast_expression', 'a as usize'],
    ["type A = Box<dyn 'static + B<>>; type C = Box<for<'a> D<'a>>;", 'generic_type', "for<'a> D<'a>"],
    ['fn f() { <Vec::<u8> as T>::g(); let x: A::<-1> = y; }', 'generic_type', 'Vec::<u8>'],
    ['fn f() { a.collect::<Vec::<u8>>(); }', 'generic_type', 'Vec::<u8>'],
    ['extern crate self as me;', 'extern_crate_declaration', 'extern crate self as me;'],
    ['fn f() { match a {}; }', 'expression_statement', 'match a {};'],
    ['fn f() -> impl Copy + {}', 'block', '{}'],
    ['fn f() { loop { break (a, b) } }', 'break_expression', 'break (a, b)'],
    ["fn f() { 'a: { break 'a &x; } }", 'reference_expression', '&x'],
    ['fn f() { return || a; }', 'closure_expression', '|| a'],
    ['fn f() { x[..*n]; }', 'range_expression', '..*n'],
    ['fn f() { 0..-n; }', 'unary_expression', '-n'],
    ['type A = B<C<&&u8>>;', 'generic_type', 'C<&&u8>'],
  ];
  for (const [text, type, part, edition] of gaps) {
    it(`takes ${text}`, () => {
      const nodes = nodesOf(text, edition);
      assert.deepEqual(
        nodes.filter(({ hasError }) => hasError).map((node) => node.text),
        [],
      );
      assert.ok(nodes.some((node) => node.kind === type && node.text === part));
    });
  }

  const statementsOf = (text) => nodesOf(`fn f() {${text}}`).find(({ field }) => field === 'body').children;

  // Each is parsed by itself, so a `}` must end one only where Rust says so.
  const runs = [
    ['if a { b; } else { c; }', 'd();'],
    ['let S { a } = S { a: { b; c } };', 'match a { _ => { b; } }', 'a'],
    ['for S { a } in b { c; }', "'l: { a; }", 'unsafe { a; }'],
    ['impl T for m!{} { fn g() {} }', 'm! { a }', 'struct S { g: fn() }', '[a; 2]'],
  ];
  for (const statements of runs) {
    it(`finds the statements in ${statements.join(' ')}`, () => {
      const found = statementsOf(statements.join(' '));
      assert.deepEqual(
        found.map(({ text, hasError }) => [text, hasError]),
        statements.map((text) => [text, false]),
      );
    });
  }

  it('gives a statement whose shape is known its own tokens', () => {
    const names = statementsOf('one.two(1); three.four("5");').map(({ children: [call] }) => call.get('function').text);
    assert.deepEqual(names, ['one.two', 'three.four']);
  });

  for (const text of ['S { a } b();', 'let a = if b { c; } else { d; } e();', 'S { a; };']) {
    it(`sees the error in ${text}`, () => assert.ok(statementsOf(text).some(({ hasError }) => hasError)));
  }

  for (const typed of ['pub fn g(', 'pub fn g(a:', 'fn g() ->', 'const A:']) {
    for (const [next, type] of [
      ['impl T for S { fn h() {} }', 'impl_item'],
      ['m! { a }', 'macro_invocation'],
    ]) {
      it(`keeps \`${next}\` whole below \`${typed}\``, () => {
        const last = nodesOf(`${typed}\n\n${next}`)[0].children.at(-1);
        assert.deepEqual([last.kind, last.text, last.hasError], [type, next, false]);
      });
    }
  }

  it('keeps a syntax error inside its function', () => {
    const bodies = nodesOf('fn a() { let = ; if }\nfn b() { c(); }').filter(({ field }) => field === 'body');
    assert.deepEqual(
      bodies.map(({ hasError }) => hasError),
      [true, false],
    );
  });

  it('reads from memory the same tree as a cursor does', () => {
    const texts = fixtures.flatMap(({ files }) =>
      Object.entries(files).flatMap(([name, text]) => (name.endsWith('.rs') ? [text, text.replaceAll(')', '')] : [])),
    );
    for (const text of texts) {
      parseOnce(text, (tree, memory) => {
        const [direct, expected] = [[], []];
        memory.walk(tree, {
          enter: (type, field, start, end) => direct.push(`${field}:${type} ${start}-${end}`),
          leave: () => direct.push(')'),
        });
        const cursor = tree.walk();
        const visit = () => {
          const type = cursor.nodeType === '_' ? 'wildcard' : cursor.nodeIsNamed ? cursor.nodeType : undefined;
          if (type)
            expected.push(`${cursor.currentFieldName ?? undefined}:${type} ${cursor.startIndex}-${cursor.endIndex}`);
          if (cursor.gotoFirstChild()) {
            do visit();
            while (cursor.gotoNextSibling());
            cursor.gotoParent();
          }
          if (type) expected.push(')');
        };
        visit();
        cursor.delete();
        assert.deepEqual(direct, expected);
      });
    }
  });
});
