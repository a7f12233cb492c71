// Runs the tests in real editors. Arguments go to mocha, as in `npm run test:editors -- --grep Neovim`.
import { spawnSync } from 'node:child_process';
import { ROOT, run } from './support/tools';

run('npm', ['run', 'build'], { cwd: ROOT });
const options = [
  '--no-config',
  '--require',
  'tsx/cjs',
  '--require',
  'test/support/setup.ts',
  '--timeout',
  '1200000',
  '--exit',
  ...process.argv.slice(2),
];
const { status } = spawnSync('npx', ['mocha', ...options, 'test/editors/*.test.ts'], { cwd: ROOT, stdio: 'inherit' });
process.exit(status ?? 1);
