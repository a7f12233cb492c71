import assert from 'node:assert/strict';
import { manifest } from '../support/scratch';
import { examine } from './support';

const CERTAIN = ['extern generated certain review'];
const POSSIBLE = ['extern generated possible review'];

describe('the strings of a build script', () => {
  const INCLUDE = 'include!(concat!(env!("OUT_DIR"), "/ffi.rs"));';
  const CREATE = 'let mut file = File::create(out.join("ffi.rs")).unwrap();';
  const script = (body, items = '') => `${items}\nfn main() {\nlet out = out_dir();\n${body}\n}\n`;
  const check = (text, library = INCLUDE) =>
    examine({ 'build.rs': text, 'src/lib.rs': library }, 'build.rs', { applyReview: true });

  const WRITTEN = {
    'a raw string': script('fs::write(out.join("ffi.rs"), r#"extern "C" { fn a(); }"#);'),
    escapes: script('fs::write(out.join("ffi.rs"), "const A: &str = \\"\\u{1F980}\\";\\nextern \\"C\\" {}");'),
    'a byte string': script(`${CREATE} file.write_all(b"extern { fn a(); }");`),
    'a template': script(`${CREATE} write!(file, "extern {abi:?} {{ fn get_{}() -> {}; }}", a, b);`),
    'a line that leaves its block open': script(`${CREATE} writeln!(file, "extern {{"); writeln!(file, "}}");`),
    'a constant': script('fs::write(out.join("ffi.rs"), CODE);', 'const CODE: &str = "extern {}";'),
    'a helper': script('fs::write(out.join("ffi.rs"), code());', 'fn code() -> String { "extern {}".into() }'),
    'text beside a header': script(
      'let mut code = String::new(); code.push_str("extern {}"); fs::write(out.join("ffi.rs"), code);\n' +
        'let header = "extern\t\\"C\\" {}"; fs::write(out.join("ffi.h"), header);',
    ),
  };
  for (const [title, text] of Object.entries(WRITTEN)) {
    it(`are checked in ${title}`, async () => {
      const { summary, fixed } = await check(text);
      assert.deepEqual(summary, CERTAIN);
      assert.equal(fixed, text.replace('extern ', 'unsafe extern '));
    });
  }

  const NOT_WRITTEN = {
    'a message': script('println!("cargo:warning=extern {{}}"); a.expect("extern {}");'),
    'a probe of the compiler': script('fs::write(out.join("probe.rs"), "extern {}");'),
    'C++': script(`${CREATE} file.write_all(b"extern \\"C\\" { int a(void); }");`),
    'a pattern': script(`${CREATE} write(file, a.replace("extern {", "unsafe extern {"));`),
    'a file name': script('fs::write(out.join("gen.rs"), "the gen step");'),
  };
  for (const [title, text] of Object.entries(NOT_WRITTEN))
    it(`are left alone in ${title}`, async () => assert.deepEqual((await check(text)).summary, []));

  it('are left alone if the package includes nothing', async () => {
    assert.deepEqual((await check(WRITTEN['a raw string'], '')).summary, []);
  });

  it('may be faulty where more happens to the text, or its way is unknown', async () => {
    for (const body of [
      'let a = "extern {}"; fs::write(out.join("ffi.rs"), a.replace("ext", "unsafe ext"));',
      `${CREATE} write!(file, "{safety} extern {{}}");`,
      'other::emit("extern {}");',
    ])
      assert.deepEqual((await check(script(body))).summary, POSSIBLE, body);
  });
});

describe('`quote!`', () => {
  const PROC_MACRO = manifest(2021, '[lib]\nproc-macro = true\n');
  const inMacro = (body, options = {}) =>
    examine({ 'Cargo.toml': PROC_MACRO, 'src/lib.rs': `fn expand() { ${body} }` }, 'src/lib.rs', options);

  for (const body of [
    'quote! { extern "C" { #vis fn #name(#(#names: #types),*) -> #output; } }',
    'quote::quote!(#(#attributes)* #vis mod #name { #(#items)* extern #abi { #(#functions)* } });',
    'parse_quote! { impl #generics #path for #name #arguments #bounds { #others fn a() { extern {} } } }',
    'quote! { #(Self::#variants => { extern {} }),* }',
    '"extern {}".parse().unwrap()',
  ]) {
    it(`has the edition of its procedural macro in ${body}`, async () => {
      const { summary, fixed } = await inMacro(body, { applyReview: true });
      assert.deepEqual(summary, CERTAIN);
      assert.equal(fixed, `fn expand() { ${body.replace('extern', 'unsafe extern')} }`);
    });
  }

  it('may have another edition with a span, or outside a procedural macro', async () => {
    assert.deepEqual((await inMacro('quote_spanned! { a.span()=> extern {} }')).summary, POSSIBLE);
    assert.deepEqual((await examine({ 'src/lib.rs': 'fn a() { quote!(extern {}) }' })).summary, POSSIBLE);
  });

  it('may be right already after a placeholder', async () => {
    assert.deepEqual((await inMacro('quote! { #unsafety extern {} }')).summary, POSSIBLE);
  });

  it('says nothing of names that only the caller can tell', async () => {
    const files = {
      'Cargo.toml': manifest(2015, '[lib]\nproc-macro = true\n'),
      'src/lib.rs': 'fn a() { quote! { fn b(c: &#lifetime ()) { ::runtime::start(); } } }',
    };
    assert.deepEqual((await examine(files)).summary, []);
  });

  it('is not checked in tests, and holds no doctests', async () => {
    assert.deepEqual((await inMacro('#[test] fn a() { quote!(extern {}); }')).summary, []);
    assert.deepEqual((await inMacro('quote! {\n/// ```\n/// extern {}\n/// ```\nfn a() {} }')).summary, []);
  });
});

describe('a generated file', () => {
  const CODE = 'extern {}\n';

  it('is never edited, and points to its generator', async () => {
    const output = 'out-dir/debug/build/demo-0123456789abcdef/out/a.rs';
    for (const [name, text] of [
      ['src/lib.rs', `// Licence.\n// This file is @generated by a tool.\n${CODE}`],
      ['src/lib.rs', `/* @generated */\n/// ~~~\n/// ${CODE}/// ~~~\nfn a() {}`],
      [output, CODE],
    ]) {
      const { summary, fixed, findings } = await examine({ [name]: text }, name, {
        applyReview: true,
        fixUnlinked: true,
      });
      assert.deepEqual(summary, ['extern generated certain no-fix']);
      assert.match(findings[0].message, /its generator needs the change/);
      assert.equal(fixed, text);
    }
  });

  it('is not one that only speaks of the mark', async () => {
    for (const head of [
      'const MARK: &str = "// @generated";',
      '//! Skips `@generated` files.',
      '\n'.repeat(9) + '// @generated',
    ])
      assert.deepEqual((await examine({ 'src/lib.rs': `${head}\n${CODE}` })).summary, [
        'extern code certain automatic',
      ]);
  });
});
