// Tests that only mean something on Windows. ../windows.test.ts runs them under Wine.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Shadow } from '../../../server/src/verify/copy/shadow';
import { WorkspaceCopy } from '../../../server/src/verify/copy/workspace-copy';
import { PROBE_NAME } from '../../../server/src/verify/cargo/probe';
import { Wrapper } from '../../../server/src/verify/cargo/wrapper';
import { CargoConfig } from '../../../server/src/project/dependencies/cargo-config';
import { DiskView } from '../../../server/src/project/files/disk-view';
import { FileStore } from '../../../server/src/project/files/file-store';
import { realPathOf } from '../../../server/src/project/files/paths';
import { closeEditors, Editor } from '../../lsp/support/editor';
import { read, run, runJson, snapshot } from '../../support/command';
import { manifest, scratch } from '../../support/scratch';
import { crate, GEN } from '../../support/sources';

const crlf = (text) => text.replaceAll('\n', '\r\n');
const withSmallDrive = (path) => path[0].toLowerCase() + path.slice(1);
const FILES = {
  'Cargo.toml': crlf(manifest('2021')),
  'src/lib.rs': crlf(`#[path = "deep\\\\util.rs"]\npub mod util;\n${GEN}`),
  'src/deep/util.rs': crlf(`// é\n${GEN}`),
};
const fixed = (file) => FILES[file].replace('gen', 'r#gen');

describe('the command on Windows', () => {
  it('runs there', () => assert.equal(process.platform, 'win32'));

  it('takes backslashes and either case of the drive, and prints forward slashes', () => {
    const root = scratch(FILES);
    for (const path of ['src\\deep', withSmallDrive(join(root, 'src/deep')), '.\\src\\deep\\util.rs']) {
      const { findings } = runJson(root, ['check', path]).json;
      assert.deepEqual(
        findings.map(({ file, line, context }) => [file, line, context]),
        [['src/deep/util.rs', 2, 'code']],
      );
    }
  });

  it('knows a file that is named in another letter case as part of its crate', () => {
    const { findings } = runJson(scratch(FILES), ['check', 'SRC\\Deep\\Util.rs']).json;
    assert.deepEqual(
      findings.map(({ context }) => context),
      ['code'],
    );
  });

  it('fixes a file once that is named in two spellings, and keeps its name', () => {
    const root = scratch(FILES);
    run(root, ['fix', 'SRC\\LIB.rs', withSmallDrive(join(root, 'src/lib.rs'))]);
    assert.deepEqual(
      [read(root, 'src/lib.rs'), readdirSync(join(root, 'src'))],
      [fixed('src/lib.rs'), ['deep', 'lib.rs']],
    );
  });

  it('migrates with CRLF kept, and leaves no draft or journal', () => {
    const root = scratch(FILES);
    const { status, output } = run(root, ['migrate', '--no-verify']);
    assert.equal(status, 0, output);
    const written = snapshot(root);
    delete written['rustfmt.toml'];
    assert.deepEqual(written, {
      'Cargo.toml': crlf(manifest('2024')),
      'src/lib.rs': fixed('src/lib.rs'),
      'src/deep/util.rs': fixed('src/deep/util.rs'),
    });
  });

  it('leaves files whole when it is killed between two of them, and the next run finishes', () => {
    const killer = `const fs = require('fs'), rename = fs.renameSync; let calls = 0;
      fs.renameSync = (from, to) => (to.endsWith('.rs') && ++calls === 2 ? process.kill(process.pid) : rename(from, to));`;
    const root = scratch(FILES);
    run(root, ['fix'], { node: ['--require', join(scratch({ 'kill.cjs': killer }), 'kill.cjs')] });
    const [util, lib] = ['src/deep/util.rs', 'src/lib.rs'];
    assert.deepEqual([read(root, util), read(root, lib)], [fixed(util), FILES[lib]]);
    assert.equal(run(root, ['fix']).status, 0);
    assert.deepEqual(snapshot(root), { ...FILES, [util]: fixed(util), [lib]: fixed(lib) });
  });

  it('writes no file if one is read-only', () => {
    const root = scratch(FILES);
    chmodSync(join(root, 'src/lib.rs'), 0o444);
    assert.deepEqual([run(root, ['fix']).status, snapshot(root)], [2, FILES]);
    chmodSync(join(root, 'src/lib.rs'), 0o644);
  });

  it('gives CI paths from the top of the repository', () => {
    const root = scratch({ ...FILES, '.git/HEAD': '' });
    const { stdout } = run(withSmallDrive(join(root, 'src')), ['check', '--format', 'github']);
    assert.deepEqual(stdout.match(/(?<=file=)[^,]+/g), ['src/deep/util.rs', 'src/lib.rs']);
  });
});

describe("cargo's temporary copy on Windows", () => {
  for (const [drive, spell] of [
    ['capital', (path) => path],
    ['small', withSmallDrive],
  ]) {
    it(`holds the unsaved text of a project with a ${drive} drive, maps its paths back, and is removed`, () => {
      const root = spell(scratch(FILES));
      const [lib, util] = ['src/lib.rs', 'src/deep/util.rs'].map((file) => join(root, file));
      const shadow = new Shadow(root);
      try {
        const request = {
          root,
          config: new CargoConfig(root, scratch(), new DiskView(new FileStore(), () => {})),
          members: [realPathOf(root)],
          sources: [lib, util],
        };
        const copy = new WorkspaceCopy(shadow, {
          ...request,
          buildFolders: [],
          memory: join(scratch(), 'memory'),
          adapters: new Map(),
        });
        copy.show(new Map([[lib, GEN]]));
        const inCopy = shadow.pathOf(copy.realRoot);
        assert.deepEqual([snapshot(inCopy), snapshot(root)], [{ ...FILES, 'src/lib.rs': GEN }, FILES]);
        assert.deepEqual([copy.fileOf('src\\deep/util.rs'), copy.fileOf(join(inCopy, 'src/lib.rs'))], [util, lib]);
        assert.equal(shadow.withRealPaths(`in (${inCopy})`), `in (${copy.realRoot})`);
      } finally {
        shadow.remove();
      }
      assert.equal(existsSync(shadow.folder), false);
    });
  }
});

describe('the server on Windows', () => {
  afterEach(closeEditors);

  const plainUri = (path) => pathToFileURL(path).href;
  const SPELLINGS = {
    'a capital drive': plainUri,
    'a small drive and %3A': (path) => plainUri(withSmallDrive(path)).replace(/(?<=\/\w):/, '%3A'),
    'other letter cases': (path) => plainUri(path.toUpperCase().replace(/\.RS$/, '.rs')),
  };

  for (const [ofFolder, ofFile] of [
    [0, 1],
    [1, 0],
    [0, 2],
    [2, 1],
  ].map((pair) => pair.map((at) => Object.keys(SPELLINGS)[at]))) {
    it(`knows a file that is spelled with ${ofFile} in a folder with ${ofFolder}`, async () => {
      const root = scratch(FILES);
      const editor = await Editor.start(root, { params: { rootUri: SPELLINGS[ofFolder](root) } });
      await editor.readiness();
      const uri = SPELLINGS[ofFile](join(root, 'src/deep/util.rs'));
      const textDocument = { uri, languageId: 'rust', version: 7, text: crlf(`\n\n\n${GEN}`) };
      await editor.notify('textDocument/didOpen', { textDocument });
      assert.deepEqual(
        (await editor.readiness()).map(({ counts }) => counts.fixable),
        [2],
      );

      const last = new Map(editor.received('textDocument/publishDiagnostics').map((params) => [params.uri, params]));
      const shown = [...last.values()].filter((params) => /util/i.test(params.uri) && params.diagnostics.length > 0);
      assert.deepEqual(
        shown.map((params) => [params.uri, params.diagnostics[0].range.start.line]),
        [[uri, 3]],
      );

      editor.answers['workspace/applyEdit'] = () => ({ applied: true });
      await editor.run('rustEdition.fixWorkspace');
      const changes = editor.asked('workspace/applyEdit')[0].edit.documentChanges;
      const ofUtil = changes.filter((change) => /util/i.test(change.textDocument.uri));
      assert.deepEqual(
        ofUtil.map((change) => [change.textDocument, change.edits.length]),
        [[{ uri, version: 7 }, 1]],
      );
    });
  }

  it("leaves a dependency alone when Cargo's home is spelled in another letter case", async () => {
    const inRegistry = Object.entries(crate(GEN)).map(([file, text]) => [`registry/src/index/dep/${file}`, text]);
    const home = scratch(Object.fromEntries(inRegistry));
    const editor = await Editor.start(join(home, 'registry/src/index/dep'), {
      env: { CARGO_HOME: home.toUpperCase() },
    });
    assert.deepEqual([await editor.open('src/lib.rs'), await editor.readiness()], [[], []]);
    await assert.rejects(editor.run('rustEdition.fixWorkspace'), /is a dependency/);
  });
});

describe('the wrapper of rustc on Windows', () => {
  const RUSTC = `require('fs').writeFileSync('args', process.argv.slice(2).join(' ')); process.exitCode = 3;`;

  /** Calls a stand-in for rustc, since there is no cargo here. */
  function compile(crateName) {
    const folder = scratch({ 'rustc.js': RUSTC });
    const wrapper = new Wrapper(folder, folder);
    wrapper.setFlags('my-app', ['--cap-lints=warn']);
    const env = { ...process.env, ...wrapper.env, CARGO_PKG_NAME: 'my-app', CARGO_CRATE_NAME: crateName };
    const call = [process.execPath, 'rustc.js', '--crate-name', crateName, '-C', 'extra-filename=-0a1b'];
    const { status } = spawnSync('cmd.exe', ['/d', '/c', wrapper.env.RUSTC_WORKSPACE_WRAPPER, ...call], {
      cwd: folder,
      env,
    });
    assert.equal(status, 3);
    return { wrapper, args: read(folder, 'args') };
  }

  it("adds a package's flags, and passes the exit code on", () => {
    const { args } = compile('app');
    assert.match(args, /^--crate-name app -C extra-filename=-0a1b @.*my-app\.flags$/);
  });

  it('records each call', () => {
    const { wrapper, args } = compile(PROBE_NAME);
    assert.equal(`${wrapper.callThatWrote('deps\\libapp-0a1b.rmeta').args.slice(1).join(' ')} --cap-lints=allow`, args);
  });
});
