import type { Package, ProjectSettings } from '../../project/model';
import type { Build } from './build';

/** One way to build a workspace. */
export interface Configuration {
  /** `default`, `all`, `no`, or a set that the user named, in backticks. */
  features: string;
  target?: string;
  flags: string[];
  /** The user named it, so it must build for the result to count as verified. */
  isNamed: boolean;
}

const DEFAULT: Configuration = { features: 'default', flags: [], isNamed: false };
const ALL: Configuration = { features: 'all', flags: ['--all-features'], isNamed: false };
const NONE: Configuration = { features: 'no', flags: ['--no-default-features'], isNamed: false };

export const describeConfiguration = ({ features, target }: Configuration): string =>
  `with ${features} features${target ? ` for ${target}` : ''}`;

function featuresOf({ features, dependencies }: Package): string[] {
  const written = [...(features?.values() ?? [])].flat();
  const implied = dependencies.filter(({ key, optional }) => optional && !written.includes(`dep:${key}`));
  return [...(features?.keys() ?? []), ...implied.map(({ key }) => key)];
}

/** The default features come first. Each other target is built with them, and with each named set. */
export function configurationsOf({ features = [], targets = [] }: ProjectSettings): Configuration[] {
  const named = [...new Set(features)].map((set) => ({
    features: `\`${set}\``,
    flags: [`--features=${set}`],
    isNamed: true,
  }));
  const crossed = [...new Set(targets)].flatMap((target) =>
    [DEFAULT, ...named].map((each) => ({
      ...each,
      target,
      flags: [...each.flags, `--target=${target}`],
      isNamed: true,
    })),
  );
  return [DEFAULT, ALL, NONE, ...named, ...crossed];
}

/** False if it would compile just what the build with the default features did. */
export function canTellMore(
  configuration: Configuration,
  first: Build | undefined,
  members: readonly Package[],
): boolean {
  if (configuration === NONE) return members.some(({ features }) => features?.get('default')?.length);
  if (configuration !== ALL) return true;
  const isOn = (member: Package, feature: string): boolean =>
    first!.units.some((unit) => unit.manifest === member.manifestFile && unit.names.has(`feature="${feature}"`));
  return members.some((member) =>
    featuresOf(member).some((feature) => feature !== 'default' && !isOn(member, feature)),
  );
}

/** The build that compiled the most code for this machine. */
export function richestOf(builds: readonly Build[]): Build | undefined {
  const passed = builds.filter(({ succeeded, configuration }) => succeeded && !configuration.target);
  return (
    passed.find(({ configuration }) => configuration === ALL) ??
    passed.find(({ configuration }) => configuration.isNamed) ??
    passed[0]
  );
}
