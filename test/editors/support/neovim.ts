import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../../support/scratch';
import { pathWithCommand } from './command';
import { documented, run } from './tools';

/** Runs a script of this folder in Neovim, set up as docs/editors.md says under the heading. Returns its report. */
export function runNeovim(program, heading, script, cwd, variables = {}) {
  const home = scratch({ 'init.lua': documented(heading, 'lua') });
  const env = { ...process.env, PATH: pathWithCommand(), REPORT: join(home, 'report.json'), ...variables };
  for (const kind of ['CACHE', 'STATE', 'DATA', 'CONFIG']) env[`XDG_${kind}_HOME`] = home;
  const args = ['--headless', '-n', '-i', 'NONE', '-u', join(home, 'init.lua'), '-S', join(__dirname, script)];
  run(program, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'], timeout: 400_000 });
  const report = JSON.parse(readFileSync(env.REPORT, 'utf8'));
  assert.equal(report.problem, undefined);
  return report;
}
