import { spawnSync } from 'node:child_process';
import { closeSync, cpSync, openSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { scratch } from '../../support/scratch';
import { cached, otherNode, ROOT, run, systemProgram } from './tools';

const NODE = '20.20.1';
const wine = () => systemProgram('wine', 'wine', 'wine64');
const envOf = (prefix) => ({
  ...process.env,
  WINEPREFIX: prefix,
  WINEDEBUG: '-all',
  WINEDLLOVERRIDES: 'mscoree,mshtml=',
});

function winePrefix() {
  return cached('wine-prefix', (prefix) => {
    // Node refuses to run on the Windows 7 that Wine plays by default.
    run(wine(), ['winecfg', '-v', 'win10'], { env: envOf(prefix), stdio: 'ignore' });
  });
}

/** A copy of the project whose tests are JavaScript, since tsx would need esbuild's program for Windows. */
function compiledProject() {
  const outdir = scratch();
  const entryPoints = ['test', 'server/src'].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true })
      .filter((file) => /(?<!\.d)\.ts$/.test(file))
      .map((file) => join(ROOT, folder, file)),
  );
  buildSync({
    entryPoints,
    outdir,
    outbase: ROOT,
    format: 'cjs',
    platform: 'node',
    supported: { 'dynamic-import': false },
  });
  for (const name of ['dist', 'grammars', 'data', 'package.json'])
    cpSync(join(ROOT, name), join(outdir, name), { recursive: true });
  for (const name of ['node_modules', 'test-fixtures']) symlinkSync(join(ROOT, name), join(outdir, name));
  return outdir;
}

/** Runs test files with Windows' own Node, only the tests whose titles match. Returns mocha's report. */
export function mochaUnderWine(files, titles) {
  const [cwd, env] = [compiledProject(), { ...envOf(winePrefix()), REQUIRE_RUSTC: '' }];
  const [report, log] = ['report.json', 'log.txt'].map((name) => join(cwd, name));
  const mocha = [
    'node_modules/mocha/bin/mocha.js',
    '--no-config',
    '--require',
    './test/support/setup.js',
    '--exit',
    '--timeout',
    '120000',
  ];
  mocha.push('--reporter', 'json', '--reporter-option', 'output=report.json', '--grep', titles.join('|'));
  // Wine cannot give Node a Unix pipe as a standard stream.
  const output = openSync(log, 'w+');
  const scripts = files.map((file) => file.replace(/\.ts$/, '.js'));
  spawnSync(wine(), [otherNode(NODE, 'win-x64'), ...mocha, ...scripts], { cwd, env, stdio: [output, output, output] });
  closeSync(output);
  spawnSync('wineserver', ['-k'], { env });
  try {
    return JSON.parse(readFileSync(report, 'utf8'));
  } catch {
    throw new Error(`mocha gave no report under Wine:\n${readFileSync(log, 'utf8')}`);
  }
}
