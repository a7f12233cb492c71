import { resolveFeatures, type Unit } from '../../project/dependencies/feature-resolution';
import type { Package, Projects } from '../../project/model';
import { HOST_PLATFORM, OTHER_PLATFORMS, type Platform } from '../../project/dependencies/platforms';

/** A unit with the features that resolver 1 gives it and resolver 2 does not. */
export interface FeatureLoss {
  unit: Unit;
  lost: string[];
  /** False if the build has a package that is not on disk, which might ask for the features after all. */
  isSure: boolean;
}

export interface ResolverReport {
  /** In order of name. */
  losses: FeatureLoss[];
  /** Set if a plain build on this machine loses nothing: the build that does. */
  condition?: string;
}

function lossesOf(projects: Projects, roots: Package[], allFeatures: boolean, platform: Platform): FeatureLoss[] {
  const merged = new Map(resolveFeatures(projects, { roots, allFeatures }).map((unit) => [unit.id, unit.features]));
  const losses = new Map<string, FeatureLoss>();
  // Tests only add features, so a unit that both builds have loses most in the first.
  for (const withDevDependencies of [false, true]) {
    const units = resolveFeatures(projects, { roots, allFeatures, apart: { platform, withDevDependencies } });
    const isSure = units.every((unit) => unit.source);
    for (const unit of units) {
      const lost = [...(merged.get(unit.id) ?? [])].filter((feature) => !unit.features.has(feature)).sort();
      const key = `${unit.name} ${unit.id} ${unit.forHost}`;
      if (lost.length > 0 && !losses.has(key)) losses.set(key, { unit, lost, isSure });
    }
  }
  return [...losses.keys()].sort().map((key) => losses.get(key)!);
}

/** What the members of a workspace would lose by a move from resolver 1 to 2. */
export function compareResolvers(projects: Projects, members: Package[]): ResolverReport {
  const root = members.find((member) => member.manifestFile === member.workspaceManifestFile);
  const selections = root && members.length > 1 ? [[root], members] : [members];
  const builds: [boolean, Platform, string | undefined][] = [
    [false, HOST_PLATFORM, undefined],
    [true, HOST_PLATFORM, 'with all features'],
    ...OTHER_PLATFORMS.map((platform): [boolean, Platform, string] => [false, platform, `on ${platform.name}`]),
  ];
  for (const [allFeatures, platform, condition] of builds) {
    for (const roots of selections) {
      const losses = lossesOf(projects, roots, allFeatures, platform).filter((loss) => loss.isSure || !condition);
      if (losses.length > 0) return { losses, condition };
    }
  }
  return { losses: [] };
}

const MOST_NAMED = 8;

export function describeLosses({ losses, condition }: ResolverReport): string {
  const named = losses.slice(0, MOST_NAMED).map(({ unit, lost }) => {
    const side = unit.forHost ? ' (for build scripts and macros)' : '';
    return `\`${unit.name}\`${side} loses ${lost.map((feature) => `\`${feature}\``).join(', ')}`;
  });
  const rest = losses.length > MOST_NAMED ? [`${losses.length - MOST_NAMED} more lose features`] : [];
  return (condition ? `${condition}, ` : '') + [...named, ...rest].join('; ');
}
