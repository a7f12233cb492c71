// Writes a random `macro_rules!` that gives back its fragments, with a call that fits it.

const ARGUMENTS = {
  expr: [
    '1',
    'a + b * c',
    '|x, y| x',
    'if a { b } else { c }',
    'f::<A, B>(1)?',
    'S { a: 1 }',
    '&mut a[..]',
    'a as u8',
    'm2![1; 2]',
    "'l: loop {}",
    'a..=b',
    '<A as B>::C',
    'a < b',
  ],
  ty: [
    'u8',
    'Vec<Vec<A>>',
    "&'a mut [T; 3]",
    'fn(A, B) -> C',
    'dyn A + Send',
    '<A as B>::C',
    'impl Fn(A) -> B',
    '*const ()',
    '!',
  ],
  pat: ['_', 'Some(a) | None', 'ref mut a @ 1..=2', '&[a, ..]', 'S { a, .. }', '-1'],
  path: ['a', '::a::B<C, D>', 'self::a'],
  item: [
    'fn a<T>() where T: B {}',
    '#[a] pub struct S(u8);',
    'const A: S = S { a: 1 };',
    'use a::{b, c};',
    'impl A for B {}',
  ],
  stmt: ['let a: Map<A, B> = 1', 'a = b'],
  meta: ['a', 'a::b(c, d)', 'doc = "a"'],
  ident: ['a', 'r#fn', 'é'],
  literal: ['1.5', '-1', '"a"', "b'a'", 'true'],
  lifetime: ["'a", "'static"],
  block: ['{ a; b }'],
  tt: ['a', '[a b]', '=>', "'a"],
};

export function macroWithCall(random) {
  let names = 0;
  /** A matcher, the body that echoes it, and a way to make arguments for it with what they expand to. */
  function piece(depth) {
    const kind = depth < 3 ? random(4) : 0;
    if (kind < 2) {
      const [name, specifier] = [`$v${names++}`, random.pick(Object.keys(ARGUMENTS))];
      return {
        matcher: `${name}:${specifier}`,
        body: name,
        call: () => Array(2).fill(random.pick(ARGUMENTS[specifier])),
      };
    }
    const [first, second] = [piece(depth + 1), piece(depth + 1)];
    const [matcher, body] = [`${first.matcher} , ${second.matcher}`, `${first.body} ${second.body}`];
    const call = () => {
      const [a, b] = [first.call(), second.call()];
      return [`${a[0]} , ${b[0]}`, `${a[1]} ${b[1]}`];
    };
    if (kind === 2) return { matcher, body, call };
    const [separator, operator] = random.pick([
      [',', '*'],
      [',', '+'],
      ['', '?'],
    ]);
    return {
      matcher: `[$(${matcher})${separator}${operator}]`,
      body: `$(${body})${operator}`,
      call() {
        const rounds = Array.from(
          { length: operator === '?' ? random(2) : random(3) + Number(operator === '+') },
          call,
        );
        return [
          `[${rounds.map(([written]) => written).join(separator)}]`,
          rounds.map(([, expanded]) => expanded).join(' '),
        ];
      },
    };
  }
  const { matcher, body, call } = piece(0);
  const [written, tokens] = call();
  return { text: `macro_rules! m {\n(@other) => {};\n(${matcher}) => { ${body} };\n}\nm!(${written});\n`, tokens };
}
