import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { scratch } from '../../support/scratch';
import { LIGHT_RUST_ANALYZER, ROOT, run, rustAnalyzer } from './tools';

/** rust-analyzer's own extension is only in the marketplace. This one runs the real server, and no more. */
export function rustAnalyzerExtension(linkedProjects) {
  const folder = scratch({ 'README.md': 'Starts rust-analyzer.' });
  const options = {
    documentSelector: [{ scheme: 'file', language: 'rust' }],
    initializationOptions: { ...LIGHT_RUST_ANALYZER, linkedProjects },
  };
  const contents = `const { LanguageClient } = require('vscode-languageclient/node');
    const server = ${JSON.stringify({ command: rustAnalyzer() })};
    exports.activate = () => new LanguageClient('analyzer', 'rust-analyzer', server, ${JSON.stringify(options)}).start();`;
  const outfile = join(folder, 'main.js');
  buildSync({ stdin: { contents, resolveDir: ROOT }, outfile, bundle: true, platform: 'node', external: ['vscode'] });
  const manifest = { name: 'analyzer', publisher: 'test', version: '1.0.0', main: 'main.js' };
  const when = { engines: { vscode: '^1.91.0' }, activationEvents: ['onLanguage:rust'] };
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ ...manifest, ...when }));
  const flags = ['--no-dependencies', '--allow-missing-repository', '--skip-license', '--out', 'analyzer.vsix'];
  run(join(ROOT, 'node_modules/.bin/vsce'), ['package', ...flags], { cwd: folder });
  return join(folder, 'analyzer.vsix');
}
