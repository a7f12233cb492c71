import type { Package } from '../../project/model';
import type { Build } from './build';
import type { WorkspaceRequest } from './cargo-runner';
import { ALL, DEFAULT, NONE, type Configuration } from './configurations';

// Which configurations are worth building depends on what the earlier ones compiled, so they are chosen on the way.

type BuildIn = (configuration: Configuration) => Promise<Build>;

function featuresOf({ features, dependencies }: Package): string[] {
  const written = [...(features?.values() ?? [])].flat();
  const implied = dependencies.filter(({ key, optional }) => optional && !written.includes(`dep:${key}`));
  return [...(features?.keys() ?? []), ...implied.map(({ key }) => key)].filter((name) => name !== 'default');
}

/** Undefined if the build did not get to the member. */
function featuresOn({ units }: Build, member: Package): string[] | undefined {
  const own = units.filter(({ manifest }) => manifest === member.manifestFile);
  const isOn = (feature: string): boolean => own.some(({ names }) => names.has(`feature="${feature}"`));
  return own.length > 0 ? featuresOf(member).filter(isOn) : undefined;
}

/** Members turn each other's features on, so those that still had some are built again without their users. */
async function buildWithNoFeatures(members: readonly Package[], first: Configuration, build: BuildIn): Promise<void> {
  for (let [pending, configuration] = [members, first]; pending.length > 0;) {
    const result = await build(configuration);
    const left = pending.filter((member) => featuresOn(result, member)?.length);
    // Only dev-dependencies can lead in a circle.
    const isStuck = left.length === configuration.only?.length;
    if (isStuck && configuration.skipsTests) return;
    [pending, configuration] = [left, { ...NONE, only: left, skipsTests: configuration.skipsTests || isStuck }];
  }
}

/** A set of features as a build of each member alone takes it. What no member has is left for cargo to refuse. */
function splitByMember(configuration: Configuration, set: string, members: readonly Package[]): Configuration[] {
  const ownNameIn = (member: Package, name: string): string[] => {
    const [head, tail] = name.split('/');
    if (head === member.name && tail) return [tail];
    const isOwn = tail ? member.dependencies.some(({ key }) => key === head) : featuresOf(member).includes(name);
    return isOwn ? [name] : [];
  };
  const names = set.split(/[\s,]+/).filter(Boolean);
  if (names.some((name) => members.every((member) => ownNameIn(member, name).length === 0))) return [configuration];
  return members.flatMap((member) => {
    const own = names.flatMap((name) => ownNameIn(member, name));
    return own.length > 0 ? { ...configuration, only: [member], flags: [`--features=${own.join(',')}`] } : [];
  });
}

/**
 * Builds the project as the user has it, in each configuration that can tell something new. The default features come
 * first. Each other platform is built with them, and with each named set.
 * @param parts The members, in groups that share Cargo's configuration.
 * @param flagsReachOneMember As on resolver 1, where `--features` is only for the package that cargo starts from.
 */
export async function buildBaseline(
  request: WorkspaceRequest,
  parts: readonly Package[][],
  flagsReachOneMember: boolean,
  buildOne: BuildIn,
): Promise<Build[]> {
  const builds: Build[] = [];
  const build: BuildIn = async (configuration) => builds[builds.push(await buildOne(configuration)) - 1];
  const isWhole = parts.length === 1;
  const inParts = (each: Configuration): Configuration[] =>
    isWhole ? [each] : parts.map((only) => ({ ...each, only }));

  for (const configuration of inParts(DEFAULT)) {
    const { only, only: members = request.members } = configuration;
    const first = await build(configuration);
    if (members.some((member) => featuresOf(member).length > (featuresOn(first, member)?.length ?? 0)))
      await build({ ...ALL, only });
    const hasDefaults = ({ features }: Package): boolean => !!features?.get('default')?.length;
    const featured = members.filter(
      (member) => request.changing.includes(member) && (hasDefaults(member) || featuresOn(first, member)?.length),
    );
    if (flagsReachOneMember)
      for (const member of featured) await buildWithNoFeatures([member], { ...NONE, only: [member] }, build);
    else await buildWithNoFeatures(featured, { ...NONE, only: featured.some(hasDefaults) ? only : featured }, build);
  }

  const named = [...new Set(request.features)].flatMap((set) => {
    const configuration = { features: `\`${set}\``, flags: [`--features=${set}`], isNamed: true };
    return isWhole && !flagsReachOneMember ? configuration : splitByMember(configuration, set, request.members);
  });
  for (const configuration of named) await build(configuration);
  for (const target of new Set(request.targets)) {
    for (const each of [...inParts(DEFAULT), ...named])
      await build({ ...each, target, flags: [...each.flags, `--target=${target}`], isNamed: true });
  }
  return builds;
}
