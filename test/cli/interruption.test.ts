import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';

const moduleAt = (path) => JSON.stringify(resolve(__dirname, '../../server/src', path));

describe('Ctrl-C', () => {
  it('ends the work on a file that would never end, and leaves the process to clean up', function () {
    if (process.platform === 'win32') this.skip();
    const script = `
      const stop = new AbortController();
      require(${moduleAt('cli/interruption')}).abortOnSignals(stop);
      const endless = () => { process.kill(process.pid, 'SIGINT'); for (;;); };
      require(${moduleAt('engine/task')})
        .forEachYielding([1], '', { signal: stop.signal }, endless)
        .catch(() => console.log(stop.signal.reason));`;
    const options = { encoding: 'utf8', timeout: 60_000, killSignal: 'SIGKILL' };
    const { status, stdout } = spawnSync(process.execPath, ['-r', 'tsx/cjs', '-e', script], options);
    assert.deepEqual([status, stdout], [0, 'SIGINT\n']);
  });
});
