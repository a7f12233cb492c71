export interface Release {
  name: string;
  version: string;
  features?: string[];
  noDefaultFeatures?: boolean;
  application?: boolean;
  /**
   * Never used for tuning: left out of a run unless it is asked for, and reported apart.
   * Remove this if one shows a fault that is then mended.
   */
  heldOut?: boolean;
  /** The last release before its move to 2024, or one that has not moved. Built without dev-dependencies. */
  recent?: boolean;
  /** In the subset that `speed` times, which is kept small because cargo builds each from clean at every step. */
  timed?: boolean;
  /** Dev-dependencies that take far longer to build than the crate. Targets that need them are left out. */
  without?: string[];
}

/** Roughly in order of the time that the oracle needs, with the crates that teach most brought forward. */
export const RELEASES: readonly Release[] = [
  { name: 'lazy_static', version: '1.4.0' },
  { name: 'semver', version: '0.9.0', without: ['crates-index'] },
  { name: 'log', version: '0.4.8', timed: true, features: ['std'] },
  { name: 'smallvec', version: '0.6.14' },
  { name: 'libc', version: '0.2.139', timed: true, features: ['extra_traits'] },
  { name: 'rand', version: '0.8.5', timed: true, features: ['small_rng'] },
  { name: 'once_cell', version: '1.19.0', timed: true },
  { name: 'anyhow', version: '1.0.66', timed: true },
  { name: 'parking_lot', version: '0.11.2', timed: true },
  { name: 'mio', version: '0.7.14', features: ['os-poll', 'os-ext', 'net'] },
  { name: 'hashbrown', version: '0.14.5', features: ['raw'] },
  { name: 'cc', version: '1.0.79' },
  { name: 'url', version: '1.7.2', timed: true },
  { name: 'regex', version: '1.10.6', timed: true },
  { name: 'rayon', version: '1.10.0', timed: true },
  { name: 'itertools', version: '0.10.5', timed: true },
  { name: 'tokio', version: '1.38.0', timed: true, features: ['full', 'test-util'] },
  { name: 'backtrace', version: '0.3.67' },
  { name: 'crossbeam-channel', version: '0.3.9' },
  { name: 'ripgrep', version: '13.0.0', timed: true, application: true },
  { name: 'regex', version: '1.3.9' },
  { name: 'num-traits', version: '0.2.14' },
  { name: 'serde_json', version: '1.0.39', without: ['compiletest_rs'] },
  { name: 'chrono', version: '0.4.38' },
  { name: 'nom', version: '7.1.3' },
  { name: 'syn', version: '0.15.44', features: ['full', 'visit', 'extra-traits'] },
  { name: 'clap', version: '2.33.3', without: ['version-sync'] },
  { name: 'indexmap', version: '2.2.6' },
  { name: 'bat', version: '0.22.1', application: true, noDefaultFeatures: true, features: ['minimal-application'] },
  { name: 'axum', version: '0.7.5', without: ['reqwest', 'time'] },
  { name: 'mio', version: '1.0.2', timed: true, features: ['os-poll', 'os-ext', 'net'] },
  { name: 'winit', version: '0.26.1', noDefaultFeatures: true, features: ['x11'] },

  { name: 'glob', version: '0.3.0', heldOut: true },
  { name: 'walkdir', version: '2.2.9', timed: true, heldOut: true },
  { name: 'bytes', version: '1.4.0', timed: true, heldOut: true },
  { name: 'tempfile', version: '3.3.0', timed: true, heldOut: true },
  { name: 'flate2', version: '1.0.25', heldOut: true },
  { name: 'clap_builder', version: '4.5.2', timed: true, features: ['env', 'string'], heldOut: true },
  { name: 'serde', version: '1.0.100', features: ['rc'], heldOut: true },
  { name: 'fd-find', version: '10.2.0', timed: true, application: true, noDefaultFeatures: true, heldOut: true },
];

const RECENT: readonly Release[] = [
  { name: 'heapless', version: '0.9.4' },
  { name: 'pest', version: '2.9.5' },
  { name: 'embassy-sync', version: '0.7.2' },
  { name: 'im', version: '15.1.0' },
  { name: 'toml_edit', version: '0.25.5+spec-1.1.0' },
  { name: 'time', version: '0.3.45', features: ['formatting', 'parsing'] },
  { name: 'tracing-subscriber', version: '0.3.23', features: ['env-filter'] },
  { name: 'tower', version: '0.5.3', features: ['full'] },
  { name: 'hyper', version: '1.13.1', features: ['full'] },
  { name: 'rustls', version: '0.23.49', noDefaultFeatures: true, features: ['std', 'tls12'] },
  { name: 'salsa', version: '0.26.0' },
  { name: 'zip', version: '7.4.0', noDefaultFeatures: true },
  { name: 'mlua', version: '0.11.6', features: ['lua54', 'vendored'] },
  { name: 'pyo3', version: '0.29.3' },
  { name: 'tera', version: '1.20.1', noDefaultFeatures: true },
  { name: 'tonic', version: '0.14.5', noDefaultFeatures: true, features: ['codegen', 'channel'] },
  { name: 'arrow-array', version: '56.2.1' },
  { name: 'image', version: '0.25.10', noDefaultFeatures: true },
  { name: 'jiff', version: '0.2.46' },

  { name: 'petgraph', version: '0.8.3', heldOut: true },
  { name: 'rowan', version: '0.16.1', heldOut: true },
  { name: 'smoltcp', version: '0.12.0', heldOut: true },
  { name: 'openssl', version: '0.10.82', heldOut: true },
  { name: 'syntect', version: '5.3.0', noDefaultFeatures: true, features: ['default-fancy'], heldOut: true },
  { name: 'reqwest', version: '0.13.5', noDefaultFeatures: true, heldOut: true },
  { name: 'gix-pack', version: '0.70.0', features: ['sha1'], heldOut: true },
];

export const RECENT_RELEASES = RECENT.map((release): Release => ({ ...release, recent: true }));

export interface Selection {
  /** The recent releases in place of the others. */
  recent?: boolean;
  /** Names, or `name-version`. */
  crate?: string[];
  heldOut?: boolean;
  onlyHeldOut?: boolean;
}

export function idOf(release: Release): string {
  return `${release.name}-${release.version}`;
}

export function selectReleases({ crate, heldOut, onlyHeldOut, recent }: Selection): Release[] {
  const available = (recent ? RECENT_RELEASES : RELEASES).filter((release) =>
    release.heldOut ? heldOut || onlyHeldOut : !onlyHeldOut,
  );
  const isNamed = (release: Release, name: string): boolean => name === release.name || name === idOf(release);
  const unknown = crate?.find((name) => !available.some((release) => isNamed(release, name)));
  if (unknown) throw new Error(`\`${unknown}\` is not in the corpus, or is held out and needs --held-out`);
  return available.filter((release) => !crate || crate.some((name) => isNamed(release, name)));
}

export function featureFlags(release: Release): string[] {
  return [
    ...(release.noDefaultFeatures ? ['--no-default-features'] : []),
    ...(release.features ? ['--features', release.features.join(',')] : []),
  ];
}
