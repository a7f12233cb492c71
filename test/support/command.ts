import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, join, relative, sep } from 'node:path';
import { scratch } from './scratch';

/** The built command. `npm test` builds it first. */
export const COMMAND = join(__dirname, '../../dist/rust-edition-lsp.js');

export function run(cwd, args, { env = {}, node = [] } = {}) {
  const options = { cwd, encoding: 'utf8', env: { ...process.env, ...env }, maxBuffer: 1 << 28 };
  const { status, signal, stdout, stderr } = spawnSync(process.execPath, [...node, COMMAND, ...args], options);
  return { status, signal, stdout, stderr, output: stdout + stderr };
}

export function runJson(cwd, args, options) {
  const result = run(cwd, [...args, '--format', 'json'], options);
  assert.match(result.stdout, /^[[{]/, result.output);
  return { ...result, json: JSON.parse(result.stdout) };
}

export const read = (folder, path) => readFileSync(join(folder, path), 'utf8');

/** Every file under the folder but git's own, as `{ 'relative/path': text }`. */
export function snapshot(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)).replaceAll(sep, '/'))
    .filter((path) => !path.startsWith('.git/'));
  return Object.fromEntries(files.map((path) => [path, read(folder, path)]));
}

export function git(cwd, ...args) {
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', '-c', 'core.autocrlf=false'];
  const { status, stdout, stderr } = spawnSync('git', [...identity, ...args], { cwd, encoding: 'utf8' });
  assert.equal(status, 0, stderr);
  return stdout;
}

export function commitAll(folder) {
  git(folder, 'init', '-q');
  git(folder, 'add', '-A');
  git(folder, 'commit', '-qm', 'start');
  return folder;
}

export function assertCargoTestPasses(cwd) {
  const args = ['test', '--workspace', '--all-features', '--offline', '-q'];
  const { status, stdout, stderr } = spawnSync('cargo', args, { cwd, encoding: 'utf8' });
  assert.equal(status, 0, stdout + stderr);
}

/** The environment in which these shell scripts stand in front of the programs of their names. */
export function withPrograms(scripts) {
  const texts = Object.entries(scripts).map(([name, body]) => [name, `#!/bin/sh\nPATH="\${PATH#*:}"\n${body}\n`]);
  const folder = scratch(Object.fromEntries(texts));
  for (const name of Object.keys(scripts)) chmodSync(join(folder, name), 0o755);
  return { PATH: folder + delimiter + process.env.PATH, RUSTUP_TOOLCHAIN: undefined };
}
