import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { CrateComparison } from '../../server/src/verify/bodies/compare-crate';
import { worstOutcome } from '../../server/src/verify/bodies/differences';
import { Edits } from '../../server/src/verify/bodies/edits';
import { MIR_FLAGS, MirFile } from '../../server/src/verify/bodies/mir-file';
import { project } from '../support/analysis';
import { scratch } from '../support/scratch';
import { describeWithToolchain } from '../support/toolchain';

/** Compiles the two texts on two editions. Each difference is given as `line: was -> becomes`. */
async function compare([from, to], before, after = before) {
  const { engine, path } = await project({ 'src/lib.rs': after }, to);
  const mirOf = (text, edition) => {
    const cwd = scratch({ 'src/lib.rs': text });
    const args = ['src/lib.rs', '--crate-type=lib', `--edition=${edition}`, '--cap-lints=allow', ...MIR_FLAGS];
    const env = { ...process.env, RUSTC_BOOTSTRAP: '1' };
    const { status, stdout, stderr } = spawnSync('rustc', args, { cwd, env, encoding: 'utf8', maxBuffer: 1 << 28 });
    assert.equal(status, 0, stderr);
    writeFileSync(`${cwd}/mir`, stdout);
    return MirFile.read(`${cwd}/mir`);
  };
  const circumstances = {
    edits: new Edits([{ file: 'src/lib.rs', before, after }]),
    changesCaptures: from < 2021 && to >= 2021,
    isGenerated: () => false,
  };
  const crate = () => engine.sources.crateAt(path('src/lib.rs'));
  const comparison = new CrateComparison(await mirOf(before, from), await mirOf(after, to), crate, circumstances);
  const bodies = comparison.pairs.map((pair) => comparison.compare(pair));
  const differences = bodies.flatMap((body) => body.differences);
  const lineOf = ({ positions }) => positions.find(({ file }) => file === 'src/lib.rs')?.line;
  return {
    outcome: worstOutcome(bodies.map(({ outcome }) => outcome)),
    differences,
    told: differences.map((each) => `${lineOf(each)}: ${each.was} -> ${each.becomes}`),
  };
}

const [TO_2018, TO_2021, TO_2024, UNMOVED] = [
  [2015, 2018],
  [2018, 2021],
  [2021, 2024],
  [2021, 2021],
];

/** On one line, so that the lines of a test's own code are easy to count. */
const BELL =
  'pub struct Bell(pub u8); impl Drop for Bell { fn drop(&mut self) { println!("{}", self.0) } } impl Bell { pub fn pitch(&self) -> u8 { self.0 } }';

function comesTo(outcome, title, editions, before, after) {
  it(title, async () => {
    const result = await compare(editions, before, after);
    assert.deepEqual([result.outcome, result.told], [outcome, []]);
  });
}

function objects(title, editions, [before, after], ...told) {
  it(title, async () => {
    const result = await compare(editions, before, after);
    assert.deepEqual([result.outcome, result.told], ['changed', told]);
  });
}

/** A text before and after, from one that marks each edit as `«old¦new»`. */
const edited = (text) => ['$1', '$2'].map((side) => text.replace(/«([^¦»]*)¦([^»]*)»/g, side));

describeWithToolchain('Comparing compiled bodies', () => {
  describe('finds the same code', () => {
    const same = (title, editions, text) => comesTo('same', title, editions, ...edited(text));

    same(
      'in impls, closures and async blocks whose spans moved, and under raw names',
      TO_2024,
      `«¦\n\n»pub struct Seed { pub «gen¦r#gen»: u8 }
       impl Seed { pub fn «gen¦r#gen»(&self) -> impl Future<Output = u8> { let n = self.«gen¦r#gen»; async move { (|| n)() } } }
       pub fn grow(seed: &Seed) { assert!(seed.«gen¦r#gen» > 1); seed.«gen¦r#gen»(); }
       use std::future::Future;`,
    );
    for (const editions of [UNMOVED, TO_2021])
      same(
        `where a captured variable has a new name, from ${editions.join(' to ')}`,
        editions,
        `${BELL} pub fn later(«first¦second»: Bell) -> impl std::future::Future<Output = u8> { async move { let held = «first¦second»; 1 } }`,
      );
    for (const editions of [UNMOVED, TO_2021])
      same(
        `in closures of a function whose \`impl Trait\` argument has got a name, from ${editions.join(' to ')}`,
        editions,
        `pub fn kept<'a«¦, T: Fn(&u8) -> bool + 'a»>(all: &'a [u8], keeps: «impl Fn(&u8) -> bool + 'a¦T»)
           -> impl Iterator<Item = &'a u8> + 'a«¦ + use<'a, T>» { all.iter().filter(move |each| keeps(each)) }`,
      );
    same(
      'where the result of a closure has a function type in its name',
      TO_2024,
      `pub fn kept<'a«¦, T: Fn(&u8) -> bool + 'a»>(all: Option<&'a [u8]>, keeps: «impl Fn(&u8) -> bool + 'a¦T»)
         -> impl Iterator<Item = &'a u8> + 'a«¦ + use<'a, T>» {
         all.map(|all| all.iter().filter(move |each| keeps(each))).into_iter().flatten() }`,
    );
    same(
      'where an edit moved a line or a column',
      TO_2024,
      `«¦// one more line\n»pub fn here(«gen¦r#gen»: u8) -> (u32, u32) { (line!(), column!()) }
       pub const PLACE: &str = concat!("at ", file!(), ":", line!());
       pub fn say() { println!("line {} of {}", line!(), file!()); }`,
    );
    same(
      "in std's ways to say one panic",
      TO_2021,
      `pub fn fail(n: u8, why: String) {
         assert!(n > 0, "zero");
         match n {
           1 => panic!(), 2 => panic!("two"), 3 => panic!("{:>4} é", n), 4 => unreachable!("four"), 5 => unreachable!(),
           6 => panic!(«¦"{}", »why), 7 => panic!(«format!("{} {n}", why)¦"{} {n}", why»), 8 => «panic!¦std::panic::panic_any»(n),
           9 => panic!(«¦"{}", »"{braces}"), 10 => core::panic!("ten"), 11 => unreachable!("{}", n), 12 => todo!("{}", why),
           _ => panic!("{}", why),
         }
       }`,
    );
    same(
      'with `iter` for `into_iter`',
      [2018, 2024],
      `pub fn sum(a: [u8; 3], b: Box<[u8]>) -> u8 { a.«into_iter¦iter»().chain(b.«into_iter¦iter»()).chain([4].«into_iter¦iter»()).sum() }`,
    );
    same(
      'with `?` for `try!`',
      TO_2018,
      `${BELL} pub fn ring(get: fn() -> Result<Bell, u8>) -> Result<u8, u32> {
         let bell = «try!(get())¦get()?»; «try!(get())¦get()?»; Ok(bell.0)
       }`,
    );
    same(
      'with a static behind a raw pointer, and patterns written out',
      TO_2024,
      `static mut SEEN: Vec<u8> = Vec::new();
       pub fn see(pair: &(u8, Option<u8>)) -> *const Vec<u8> {
         let «(mut n, m)¦&(mut n, ref m)» = pair; n += m.unwrap();
         unsafe { «SEEN¦(*&raw mut SEEN)».push(n); «&SEEN¦&raw const SEEN» }
       }`,
    );
    same(
      'with `match` for `if let`',
      TO_2024,
      `${BELL} pub fn f(n: u8) { «if let Some(_) =¦match» Bell(n).pitch().checked_sub(1) «{} else¦{ Some(_) => {} None =>» { println!("no") }«¦}» }`,
    );
    same(
      'with a temporary bound so that it lives as long as before',
      TO_2024,
      `${BELL} pub async fn f(n: u8) -> u8 {
         «¦let held;» let _first = Bell(1);
         if n == 0 { return 0; }
         std::future::ready(()).await;
         «Bell(n)¦held = Bell(n); held».pitch()
       }`,
    );
    same(
      'in closures that capture fields, and with a variable captured whole',
      TO_2021,
      `${BELL} pub struct Tower { bells: (Bell, Bell), rung: u8, name: Box<(String, u8)> }
       impl Tower { pub fn ring(&mut self) { let mut f = || self.rung += self.bells.1.pitch() + self.name.1; f(); } }
       pub fn own(tower: Tower) -> impl Fn() -> u8 { move || { «¦let _ = &tower;» tower.rung } }`,
    );
    same(
      'where the temporary has been emptied on each path that drops it sooner',
      TO_2024,
      `${BELL} pub fn f(next: fn() -> Result<Option<Bell>, u8>) -> Result<(), u8> {
         loop { let _outer = Bell(0); while let Some(bell) = next()? { drop(bell); next()?; } }
       }
       pub fn g(get: fn() -> Option<Bell>) { if let Some(bell) = &get() { bell.pitch(); } else { println!("none") } }`,
    );
    same(
      'where a closure that never returns now has the result `!`',
      TO_2024,
      `fn fails<T>(job: impl FnOnce() -> T + std::panic::UnwindSafe) -> bool { std::panic::catch_unwind(job).is_err() }
       pub fn f() -> bool { let worker = std::thread::spawn(|| loop {}); fails(|| panic!("no")) && worker.join().is_err() }`,
    );
    same(
      'where a closure borrows through a field of a local, and in names with underscores',
      TO_2021,
      `struct Sink<'a> { __out: &'a mut Vec<u8>, sum_: (u8, u8) }
       pub fn f(out: &mut Vec<u8>) {
         let mut sink = Sink { __out: out, sum_: (0, 0) };
         [1].iter().for_each(|n| sink.__out.push(*n));
         let self_ = &mut sink;
         [2].iter().for_each(|n| self_.sum_.1 += n);
       }`,
    );
    same(
      'where a fix names an operand',
      TO_2024,
      `pub struct Count(u8); pub fn f(count: &mut Count) -> u8 { «¦let left = count.0;» «count.0¦left».wrapping_add(1) }`,
    );
  });

  describe('accepts drops that move', () => {
    comesTo(
      'memory',
      'and only free memory',
      TO_2024,
      `${BELL} pub fn f() -> usize { let _b = Bell(1); String::from("a").len() }`,
    );
    comesTo(
      'memory',
      'because a closure leaves a string behind',
      TO_2021,
      `pub fn f(pair: (String, String)) -> impl Fn() -> usize { move || pair.0.len() }`,
    );
    comesTo(
      'reordered',
      'if both let go of a lock',
      TO_2024,
      `use std::sync::Mutex; pub fn f(a: &Mutex<u8>, b: &Mutex<u8>) -> u8 { let x = a.lock().unwrap(); *x + *b.lock().unwrap() }`,
    );
    comesTo(
      'memory',
      'if a pointer into the value is not used again',
      TO_2024,
      `extern "C" { fn open(name: *const u8) -> *mut u8; fn read(file: *mut u8); }
       pub fn f() { unsafe { read({ open(String::from("a").as_ptr()) }) } }`,
      `unsafe extern "C" { fn open(name: *const u8) -> *mut u8; fn read(file: *mut u8); }
       pub fn f() { unsafe { read({ open(String::from("a").as_ptr()) }) } }`,
    );
    comesTo(
      'undecided',
      'but does not call those of generic values harmless',
      TO_2024,
      `pub fn f<T: Clone + AsRef<str>>(t: &T) -> usize { let _first = t.clone(); t.clone().as_ref().len() }`,
    );
  });

  describe('objects to', () => {
    objects(
      'a name that has become another string',
      TO_2024,
      edited(`pub fn key() -> &'static str {\n stringify!(«gen¦r#gen») }`),
      '2: the text "gen" -> the text "r#gen"',
    );
    objects(
      'a number that is no line',
      UNMOVED,
      edited(`«¦\n»pub static LIMITS: &[u32] = &[«40¦41»];`),
      '2: the value `40` -> the value `41`',
    );
    objects(
      'another callee',
      UNMOVED,
      edited(`pub fn f(a: u8) -> u8 {\n a.«min¦max»(3) }`),
      '2: a call of `<u8 as Ord>::min` -> a call of `<u8 as Ord>::max`',
    );
    objects(
      'arguments that change places',
      UNMOVED,
      edited(`pub fn f(a: u8, b: u8) -> u8 {\n «a.wrapping_sub(b)¦b.wrapping_sub(a)» }`),
      '2: `a` -> `b`',
    );
    objects(
      'another static',
      UNMOVED,
      edited(`static A: u8 = 1; static B: u8 = 1; pub fn f() -> &'static u8 {\n &«A¦B» }`),
      '2: `A` -> `B`',
    );
    objects(
      'another type argument',
      TO_2024,
      [`pub fn f(c: bool) { fn name<T>(_: fn() -> T) { std::any::type_name::<T>(); }\n name(|| panic!()); }`],
      '2: a call of `f::name::<()>` -> a call of `f::name::<!>`',
    );
    objects(
      "another type of a panic's payload",
      TO_2021,
      edited(`const WHY: &str = "stop"; pub fn f() {\n panic!(«¦"{}", »WHY) }`),
      '2: a panic whose payload is a `&str` -> a panic whose payload is a `String`',
    );
    objects(
      'a function that is gone',
      UNMOVED,
      edited(`pub fn stays() {} «pub fn goes() {}¦»`),
      'undefined: `goes` is compiled -> `goes` is not compiled',
    );
    objects(
      'two guards that change places',
      UNMOVED,
      edited(`${BELL} pub fn f() { «let a; let b;¦let b; let a;»\n a = Bell(1); b = Bell(2); }`),
      '1: `a` (a `Bell`) is dropped after `b` (a `Bell`) -> `a` (a `Bell`) is dropped before `b` (a `Bell`)',
    );
    objects(
      'a guard of a type that a function declares, in async code',
      TO_2024,
      [
        `pub async fn f() -> u8 {
           struct Note(u8); impl Drop for Note { fn drop(&mut self) { eprintln!("{}", self.0) } }
           let kept = vec![Note(1)];
           std::future::ready(()).await;
           Note(2).0
         }`,
      ],
      '5: the temporary `Note` is dropped after `kept` (a `Vec<Note>`) -> the temporary `Note` is dropped before `kept` (a `Vec<Note>`)',
    );
    objects(
      'a guard that ends before the `else` that prints',
      TO_2024,
      [`${BELL} pub fn f(n: u8) {\n if let 0 = Bell(n).pitch() {} else { println!("other") } }`],
      '2: the temporary `Bell` is dropped after code that prints -> the temporary `Bell` is dropped before code that prints',
    );
    objects(
      'a guard that a closure no longer owns',
      TO_2021,
      [`${BELL}\n pub fn f(pair: (Bell, String)) -> impl Fn() -> usize { move || pair.1.len() }`],
      '2: the `Bell` in `pair` is owned, and dropped, elsewhere -> the `Bell` in `pair` is dropped by this function',
    );
    objects(
      'a raw pointer into a temporary with no destructor',
      TO_2024,
      [`fn peek(_: *const u8) {} pub fn f(n: u8) {\n peek({ [n, n].as_ptr() }); }`],
      '2: the temporary `[u8; 2]` lives until after a call of `peek`, which uses a raw pointer into it -> the temporary `[u8; 2]` is dropped before a call of `peek`, so the raw pointer into it dangles',
    );
  });

  it('does not decide which implementor a trait object hides, and names the destructors', async () => {
    const { outcome, differences } = await compare(
      TO_2024,
      `${BELL}
       pub trait Sound { fn volume(&self) -> u8 { 0 } } impl Sound for Bell {} impl Sound for u8 {}
       pub fn f(make: fn() -> Box<dyn Sound>) -> u8 { let _b = Bell(1); make().volume() }`,
    );
    assert.equal(outcome, 'undecided');
    assert.deepEqual(differences[0].destructors, [
      { type: 'Box<dyn Sound>', does: 'prints', position: undefined },
      { type: 'Bell', does: 'prints', position: { file: 'src/lib.rs', line: 1, column: 26 } },
    ]);
  });

  it('reads no text that is in another form', async () => {
    const folder = scratch({ other: '{"mir": []}\n', later: '// WARNING: unstable\nbody f {\n}\n', empty: '' });
    for (const name of ['other', 'later', 'empty']) assert.equal(await MirFile.read(`${folder}/${name}`), undefined);
  });
});
