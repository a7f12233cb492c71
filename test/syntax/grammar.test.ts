import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { tokenize } from '../../server/src/syntax/tokens/lexer';
import { loadParser, parseOnce } from '../../server/src/syntax/parsing/parser';
import { Source } from '../../server/src/syntax/source';
import { fixtures } from '../lints/fixture';
import { scratch } from '../support/scratch';
import { describeWithToolchain } from '../support/toolchain';
import { STABLE_FORMS } from './stable-forms';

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
    ['fn f() { let a::Pair::<u8> { left } = pair; }', 'generic_type', 'a::Pair::<u8>'],
    ['fn f() { let a::Pair::<u8> { left } = pair; }', 'scoped_type_identifier', 'a::Pair'],
    ['fn f() { g(Pair::<u8> { left }); }', 'generic_type_with_turbofish', 'Pair::<u8>'],
    ['fn f() { if let Some(None::<u8>) = a {} }', 'generic_pattern', 'None::<u8>'],
    ['fn f() { a.map(g::<[u8; 1]>); }', 'generic_function', 'g::<[u8; 1]>'],
    ['fn f() { a.map(g::<[u8; 1]>); }', 'type_arguments', '<[u8; 1]>'],
    ['fn f() { S { a, .. } = b; }', 'struct_expression', 'S { a, .. }'],
    ['fn f() { let S { a, .. } = b; }', 'remaining_field_pattern', '..'],
    ['fn f() { g(-5..-1, a..=<T>::B); }', 'range_expression', '-5..-1'],
    ['fn f() { g(-5..-1, a..=<T>::B); }', 'range_expression', 'a..=<T>::B'],
    ['fn f() where fn(): A {}', 'function_type', 'fn()'],
    ['fn f() -> \n\n impl A { b }', 'abstract_type', 'impl A'],
    ['fn f() -> \n\n m!() { b }', 'function_item', 'fn f() -> \n\n m!() { b }'],
    ['fn f() { g(a, crate = 1); }', 'assignment_expression', 'crate = 1'],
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

  it('takes every form of stable syntax, whatever stands between its tokens', () => {
    const refused = STABLE_FORMS.filter(({ text, edition }) => {
      const tokens = tokenize(text);
      const spread = tokens.words.map((_, at) => tokens.textOf(at)).join(' /* ; { */\n\n');
      const [plain, other] = [text, spread].map((each) => nodesOf(each, edition));
      const outline = (nodes) => nodes.map(({ kind, first, last }) => `${kind} ${first} ${last}`).join();
      return plain.some(({ hasError }) => hasError) || outline(plain) !== outline(other);
    });
    assert.deepEqual(refused, []);
  });

  it('takes a last `static` with no `;` in the arguments of a macro, and nowhere else', () => {
    const source = new Source(tokenize('thread_local!(static A: u8 = const { 1 });'), 2021);
    const root = source.parseFragment('items', { from: 3, to: source.tokens.partners[2] }, undefined);
    assert.deepEqual([root.hasError, root.children[0].get('value').kind], [false, 'const_block']);
    assert.ok(nodesOf('mod a { static A: u8 = 1 }')[0].hasError);
  });

  const statementsOf = (text) => nodesOf(`fn f() {${text}}`).find(({ field }) => field === 'body').children;

  // Each is parsed by itself, so a `}` must end one only where Rust says so.
  const runs = [
    ['if a { b; } else { c; }', 'd();'],
    ['let S { a } = S { a: { b; c } };', 'match a { _ => { b; } }', 'a'],
    ['for S { a } in b { c; }', "'l: { a; }", 'unsafe { a; }'],
    ['{}', '|| a;', 'if { a } && b {} else {}', '&&c;', 'm! {}', '(a);', 'm! {}', '*a = 1;', 'm! {}.a();'],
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

describeWithToolchain('the forms of stable syntax', () => {
  for (const edition of new Set(STABLE_FORMS.map((form) => form.edition))) {
    it(`are taken by rustc on edition ${edition}`, () => {
      const forms = STABLE_FORMS.filter((form) => form.edition === edition);
      const cwd = scratch({ 'a.rs': forms.map(({ text }) => `#[cfg(any())] mod a { ${text} }\n`).join('') });
      const args = [`--edition=${edition}`, '--crate-type=lib', '--emit=metadata', '-Awarnings', 'a.rs'];
      const { status, stderr } = spawnSync('rustc', args, { cwd, encoding: 'utf8' });
      assert.equal(status, 0, stderr);
    });
  }
});
