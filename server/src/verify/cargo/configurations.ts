import type { Package } from '../../project/model';
import type { Build } from './build';

/** One way to build a workspace. */
export interface Configuration {
  /** `default`, `all`, `no`, or a set that the user named, in backticks. */
  features: string;
  target?: string;
  flags: string[];
  /** The user named it, so it must build for the result to count as verified. */
  isNamed?: boolean;
  /** The members to build, if not all. With none, cargo chooses as it does for the user. */
  only?: readonly Package[];
  /** Without tests, examples and benchmarks, whose dependencies may turn features on. */
  skipsTests?: boolean;
  /** With Clippy in the place of rustc, and no lint above a warning. */
  withClippy?: boolean;
}

export const DEFAULT: Configuration = { features: 'default', flags: [] };
export const ALL: Configuration = { features: 'all', flags: ['--all-features'] };
export const NONE: Configuration = { features: 'no', flags: ['--no-default-features'] };
/** `cargo check` with no flag at all. */
export const PLAIN: Configuration = { ...DEFAULT, only: [], skipsTests: true };

export function describeConfiguration({ features, target, only = [] }: Configuration): string {
  const members = only.length > 2 ? `${only.length} packages` : only.map(({ name }) => name).join(' and ');
  return `with ${features} features${members && ` in ${members}`}${target ? ` for ${target}` : ''}`;
}

/** As the user would pass them to `cargo check`. */
export const flagsOf = ({ flags, only = [] }: Configuration): string[] => [
  ...only.map(({ name }) => `--package=${name}`),
  ...flags,
];

/** The build that compiled the most code for this machine. */
export function richestOf(builds: readonly Build[]): Build | undefined {
  const passed = builds.filter(({ succeeded, configuration }) => succeeded && !configuration.target);
  return (
    passed.find(({ configuration }) => configuration.features === ALL.features) ??
    passed.find(({ configuration }) => configuration.isNamed && !configuration.only) ??
    passed[0]
  );
}
