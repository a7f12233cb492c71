import { join } from 'node:path';
import type { DiskView } from '../files/disk-view';
import { upFrom } from '../files/paths';
import type { PinnedToolchain } from '../model';
import { tryParseToml } from './toml';

/** In the order that rustup looks for them. */
export const TOOLCHAIN_NAMES: readonly string[] = ['rust-toolchain', 'rust-toolchain.toml'];

/** Rust has had a release every six weeks since 1.5. */
const RELEASE_1_5 = Date.UTC(2015, 11, 10);
const RELEASE_CYCLE_MS = 42 * 24 * 60 * 60 * 1000;

/** Undefined for a channel that follows the releases, or a custom one. */
function versionOf(channel: string): string | undefined {
  const numbered = /^1\.\d+(\.\d+)?/.exec(channel);
  if (numbered) return numbered[0];
  const [, train, date] = /^(stable|beta|nightly)-(\d{4}-\d\d-\d\d)/.exec(channel) ?? [];
  const cycles = Math.floor((Date.parse(date) - RELEASE_1_5) / RELEASE_CYCLE_MS);
  // A nightly has all of the next release, but only a part of the one whose number it bears.
  return Number.isNaN(cycles) ? undefined : `1.${5 + cycles + (train === 'stable' ? 0 : 1)}`;
}

/** The nearest toolchain file decides, even one that pins no release. */
export function pinnedToolchainIn(directory: string, disk: DiskView): PinnedToolchain | undefined {
  for (const folder of upFrom(directory)) {
    for (const file of TOOLCHAIN_NAMES.map((name) => join(folder, name))) {
      const text = disk.text(file);
      if (text === undefined) continue;
      const channel = tryParseToml(text)?.get('toolchain', 'channel')?.string ?? text.trim();
      const version = versionOf(channel);
      return version === undefined ? undefined : { file, channel, version };
    }
  }
  return undefined;
}
