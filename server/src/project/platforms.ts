/** A platform as `[target]` tables see it. */
export interface Platform {
  name: string;
  triple: string;
  /** Each is `name` or `name=value`. */
  cfgs: ReadonlySet<string>;
}

function platform(name: string, triple: string, family: string, os: string, env: string): Platform {
  const [arch, vendor] = triple.split('-');
  const values = { arch, vendor, family, os, env, abi: '', endian: 'little', pointer_width: '64' };
  const atomics = ['8', '16', '32', '64', 'ptr'].map((width) => `target_has_atomic=${width}`);
  const pairs = Object.entries(values).map(([key, value]) => `target_${key}=${value}`);
  return { name, triple, cfgs: new Set([family, 'true', 'debug_assertions', 'panic=unwind', ...atomics, ...pairs]) };
}

const BY_SYSTEM: Record<string, Platform> = {
  linux: platform('Linux', 'x86_64-unknown-linux-gnu', 'unix', 'linux', 'gnu'),
  darwin: platform('macOS', 'aarch64-apple-darwin', 'unix', 'macos', ''),
  win32: platform('Windows', 'x86_64-pc-windows-msvc', 'windows', 'windows', 'msvc'),
};

export const HOST_PLATFORM: Platform = BY_SYSTEM[process.platform] ?? BY_SYSTEM.linux;
export const OTHER_PLATFORMS: Platform[] = Object.values(BY_SYSTEM).filter((other) => other !== HOST_PLATFORM);

/** Whether `[target.KEY]` holds on the platform. */
export function platformMatches(key: string, { triple, cfgs }: Platform): boolean {
  if (!key.startsWith('cfg(')) return key === triple;
  const open: { operator: string; operands: boolean[] }[] = [{ operator: 'all', operands: [] }];
  for (const [token, name, value, bracket] of key.matchAll(/(?:r#)?(\w+)\s*(?:=\s*"(.*?)"|(\())?|\)/g)) {
    if (bracket) {
      open.push({ operator: name, operands: [] });
    } else if (token !== ')') {
      open.at(-1)!.operands.push(cfgs.has(value === undefined ? name : `${name}=${value}`));
    } else if (open.length > 1) {
      const { operator, operands } = open.pop()!;
      const holds = operator === 'any' ? operands.includes(true) : !operands.includes(false);
      open.at(-1)!.operands.push(holds !== (operator === 'not'));
    }
  }
  return open[0].operands[0] ?? false;
}
