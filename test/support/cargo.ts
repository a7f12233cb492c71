import { spawnSync } from 'node:child_process';

/** Runs cargo with no network. */
export function cargo(cwd, args, env = {}) {
  const fullEnv = { ...process.env, CARGO_NET_OFFLINE: 'true', CARGO_TERM_COLOR: 'never', ...env };
  return spawnSync('cargo', args, { cwd, encoding: 'utf8', env: fullEnv });
}

/** Loads the manifests and resolves nothing. */
export const cargoMetadata = (cwd) => cargo(cwd, ['metadata', '--no-deps', '--format-version', '1']);
