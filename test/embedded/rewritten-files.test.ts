import assert from 'node:assert/strict';
import { join, resolve } from 'node:path';
import { isRewritten, pathsWrittenBy } from '../../server/src/embedded/generated/rewritten-files';
import { tokenize } from '../../server/src/syntax/tokens/lexer';

const FILES = ['src/lib.rs', 'src/a.rs', 'src/b.rs', 'src/made/a.rs', 'src/made/mod.rs'];

function rewrittenBy(body, items = '') {
  const [folder, paths] = [resolve('demo'), pathsWrittenBy(tokenize(`${items} fn main() { ${body} }`))];
  return FILES.filter((name) => isRewritten(join(folder, name), folder, paths));
}

describe('a build script', () => {
  for (const [body, items] of [
    ['std::fs::write("src/a.rs", code).unwrap();'],
    ['File::create(Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("src").join("a.rs"))'],
    ['let path = concat!(env!("CARGO_MANIFEST_DIR"), "/src/a.rs"); if stale { write(&path, code) }'],
    ['let mut path = current_dir().unwrap(); path.push("src/a"); path.set_extension("rs"); File::create(path)'],
    ['let path = "src/b.rs"; let path = Path::new(path).with_file_name("a.rs"); fs::copy("src/b.rs", path)'],
    ['OpenOptions::new().write(true).truncate(true).open(TO)', 'const TO: &str = "./src/a.rs";'],
    ['let name = "a"; builder.generate().write_to_file(format!("{}/{name}.rs", "src"))'],
    ['save(map, "src/a.rs");', 'fn save<T>(map: Map<T, u8>, to: &str) { fs::write(to, map.code()); }'],
    ['for name in ["a.rs"] { fs::write(sources().join(name), code); }', 'fn sources() -> PathBuf { "src".into() }'],
  ]) {
    it(`rewrites a file with ${body}`, () => assert.deepEqual(rewrittenBy(body, items), ['src/a.rs']));
  }

  for (const body of [
    'config.out_dir("src/made").compile()',
    'fs::write(format!("src/made/{}.rs", unit.name), code)',
  ]) {
    it(`rewrites a folder with ${body}`, () => assert.deepEqual(rewrittenBy(body), ['src/made/a.rs']));
  }

  for (const [body, items] of [
    ['fs::write(Path::new(&env::var("OUT_DIR")?).join("src/a.rs"), fs::read("src/a.rs")?)'],
    ['OpenOptions::new().read(true).open("src/a.rs"); File::open("src/a.rs"); file.write("src/a.rs")'],
    ['fs::write(elsewhere.join("src/a.rs"), code); fs::write(format!("src/{name}.rs"), code)'],
    ['{ let path = "src/a.rs"; read(path); } fs::write(path, code)'],
    ['fs::write(again(), code)', 'fn again() -> PathBuf { again().join(again()) }'],
  ]) {
    it(`rewrites nothing known with ${body}`, () => assert.deepEqual(rewrittenBy(body, items), []));
  }
});
