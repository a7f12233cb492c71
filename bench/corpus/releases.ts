export interface Release {
  name: string;
  version: string;
  features?: string[];
  noDefaultFeatures?: boolean;
  application?: boolean;
  /** Never used for tuning: left out of a run unless it is asked for, and reported apart. */
  heldOut?: boolean;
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

  { name: 'glob', version: '0.3.0', heldOut: true },
  { name: 'walkdir', version: '2.2.9', timed: true, heldOut: true },
  { name: 'bytes', version: '1.4.0', heldOut: true },
  { name: 'tempfile', version: '3.3.0', timed: true, heldOut: true },
  { name: 'flate2', version: '1.0.25', heldOut: true },
  { name: 'mio', version: '1.0.2', timed: true, features: ['os-poll', 'os-ext', 'net'], heldOut: true },
  { name: 'clap_builder', version: '4.5.2', timed: true, features: ['env', 'string'], heldOut: true },
  { name: 'serde', version: '1.0.100', features: ['rc'], heldOut: true },
  { name: 'fd-find', version: '10.2.0', timed: true, application: true, noDefaultFeatures: true, heldOut: true },
  { name: 'winit', version: '0.26.1', noDefaultFeatures: true, features: ['x11'], heldOut: true },
];

export interface Selection {
  /** Names, or `name-version`. */
  crate?: string[];
  heldOut?: boolean;
}

export function idOf(release: Release): string {
  return `${release.name}-${release.version}`;
}

export function selectReleases({ crate, heldOut }: Selection): Release[] {
  const available = RELEASES.filter((release) => heldOut || !release.heldOut);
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
