// npm runs this after installing and before packing. Beside the build, it makes `npm install --global <git URL>` work:
// npm prepares a temporary clone for that, and wrongly does so in global mode too.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';

const { npm_config_global, npm_config_global_prefix, npm_execpath, npm_package_name } = process.env;

if (npm_config_global === 'true' && basename(process.cwd()).startsWith('git-clone')) {
  if (!existsSync('node_modules/esbuild')) {
    const flags = ['--global=false', '--prefix=.', '--include=dev', '--ignore-scripts', '--no-audit'];
    execFileSync(process.execPath, [npm_execpath, 'ci', ...flags], { stdio: 'inherit' });
  }
  // npm has put a link to the clone where the package is to be unpacked, and is about to delete the clone.
  const modules = process.platform === 'win32' ? 'node_modules' : 'lib/node_modules';
  const installed = join(npm_config_global_prefix, modules, npm_package_name);
  if (existsSync(installed) && realpathSync(installed) === realpathSync('.')) {
    unlinkSync(installed);
    mkdirSync(installed);
  }
}
await import('./build.mjs');
