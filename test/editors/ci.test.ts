import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { commitAll, git } from '../support/command';
import { manifest, scratch } from '../support/scratch';
import { GEN, GEN_FIXED } from '../support/sources';
import { pathWithCommand } from './support/command';
import { documented, pythonPackage, snapshotRepository } from './support/tools';

const project = (files) => commitAll(scratch({ 'api/Cargo.toml': manifest('2021'), 'api/src/lib.rs': GEN, ...files }));

describe('the documented workflow', () => {
  it('annotates from a subfolder, and fills the folder that it caches', () => {
    const workflow = documented('GitHub Actions', 'yaml', 'docs/ci.md');
    const [RUNNER_TEMP, cwd] = [scratch(), join(project({}), 'api')];
    const env = { ...process.env, PATH: pathWithCommand(), RUNNER_TEMP };
    const { status, stdout } = spawnSync('sh', ['-c', /run: (rust-edition-lsp .*)/.exec(workflow)[1]], { cwd, env });
    assert.deepEqual([status, String(stdout).split(',')[0]], [1, '::error file=api/src/lib.rs']);
    const cached = workflow.match(/(?<=path: \$\{\{ runner\.temp \}\}\/).*/g);
    assert.deepEqual(
      cached.map((folder) => readdirSync(join(RUNNER_TEMP, folder)).length > 0),
      [true, true],
    );
  });
});

describe('the documented hook, run by pre-commit', () => {
  it('fails on a finding, and passes once it is fixed', () => {
    const [tools, repository] = [pythonPackage('pre-commit', '4.7.0'), snapshotRepository()];
    const hooks = documented('pre-commit', 'yaml', 'docs/ci.md')
      .replace('REPOSITORY', repository)
      .replace('COMMIT', git(repository, 'rev-parse', 'HEAD').trim());
    // Otherwise it may download a Node of its own.
    const cwd = project({ '.pre-commit-config.yaml': `${hooks}default_language_version:\n  node: system\n` });
    const env = { ...process.env, PYTHONPATH: tools, PRE_COMMIT_HOME: scratch(), npm_config_prefer_offline: 'true' };
    const preCommit = () =>
      spawnSync(join(tools, 'bin/pre-commit'), ['run', '--all-files'], { cwd, env, encoding: 'utf8' });

    const failed = preCommit();
    assert.match(failed.stdout, /Failed\n[^]*^api\/src\/lib\.rs:1:8: error\[keyword_idents_2024\]/m);
    writeFileSync(join(cwd, 'api/src/lib.rs'), GEN_FIXED);
    assert.deepEqual([failed.status, preCommit().status], [1, 0]);
  });
});
