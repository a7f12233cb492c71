import { memo } from '../memo';
import type { Dependency, Package, Projects } from '../model';
import { platformMatches, type Platform } from './platforms';

export interface Build {
  roots: readonly Package[];
  allFeatures: boolean;
  /** Absent for resolver 1, which merges the features of all platforms and kinds of dependency. */
  apart?: { platform: Platform; withDevDependencies: boolean };
}

/** A package as it is compiled once. */
export interface Unit {
  /** The same for one package in every build. */
  id: string;
  name: string;
  /** Absent if it is not on disk. Only the features that others name are known then. */
  source: Package | undefined;
  /** Compiled for build scripts and procedural macros. */
  forHost: boolean;
  features: Set<string>;
}

interface UnitState extends Unit {
  /** The keys of the optional dependencies that are on. */
  enabled: Set<string>;
  /** By key, what `key?/feature` asks of an optional dependency should it come on. */
  deferred: Map<string, string[]>;
}

const isProcMacro = (source: Package | undefined): boolean =>
  source?.targets.some((target) => target.kind === 'lib' && target.isProcMacro) ?? false;

/** Requirements with the same leading non-zero part resolve to one version. */
export function unitIdOf(source: Package | undefined, { packageName, requirement = '' }: Dependency): string {
  return source?.directory ?? `${packageName} ${/(0\.)*\d+/.exec(requirement)?.[0]}`;
}

/** An optional dependency is a feature too, unless some feature names it with `dep:`. */
function hasImplicitFeature(source: Package, key: string): boolean {
  const isOptional = source.dependencies.some((dependency) => dependency.optional && dependency.key === key);
  return isOptional && ![...(source.features?.values() ?? [])].some((values) => values.includes(`dep:${key}`));
}

class FeatureResolver {
  readonly units = new Map<string, UnitState>();
  /** A queue instead of recursion, since the graph's depth is the user's to choose. */
  private readonly pending: (() => void)[] = [];

  constructor(
    private readonly projects: Projects,
    private readonly build: Build,
  ) {
    for (const root of build.roots) {
      const everything = [...(root.features?.keys() ?? []), ...root.dependencies.map(({ key }) => key)];
      for (const forHost of build.apart && isProcMacro(root) ? [true, false] : [false]) {
        const unit = this.unitOf(root.directory, root.name, root, forHost);
        for (const feature of build.allFeatures ? everything : ['default']) this.enable(unit, feature);
      }
    }
    for (const step of this.pending) step();
  }

  private unitOf(id: string, name: string, source: Package | undefined, forHost: boolean): UnitState {
    return memo(this.units, `${forHost} ${id}`, () => {
      const unit: UnitState = {
        id,
        name,
        source,
        forHost,
        features: new Set(),
        enabled: new Set(),
        deferred: new Map(),
      };
      for (const dependency of this.dependenciesOf(unit)) if (!dependency.optional) this.use(unit, dependency);
      return unit;
    });
  }

  private dependenciesOf({ source }: Unit, key?: string): Dependency[] {
    const { roots, apart } = this.build;
    return (source?.dependencies ?? []).filter(
      (dependency) =>
        (key === undefined || dependency.key === key) &&
        (dependency.kind !== 'dev' || (apart?.withDevDependencies !== false && roots.includes(source!))) &&
        (!apart || dependency.platform === undefined || platformMatches(dependency.platform, apart.platform)),
    );
  }

  private use(dependent: UnitState, dependency: Dependency, more: string[] = []): void {
    this.pending.push(() => {
      const source = this.projects.sourceOf(dependent.source!, dependency);
      const forHost = !!this.build.apart && (dependent.forHost || dependency.kind === 'build' || isProcMacro(source));
      const unit = this.unitOf(unitIdOf(source, dependency), dependency.packageName, source, forHost);
      const defaults = dependency.noDefaultFeatures ? [] : ['default'];
      for (const feature of [...defaults, ...(dependency.features ?? []), ...more]) this.enable(unit, feature);
    });
  }

  /** Takes any of `feature`, `dep:key`, `key/feature` and `key?/feature`. */
  private enable(unit: UnitState, value: string): void {
    const [, key, weak, feature] = /^(.*?)(\?)?\/(.*)$/.exec(value) ?? [];
    if (key !== undefined) return this.enableInDependency(unit, key, feature, weak !== undefined);
    if (value.startsWith('dep:')) return this.enableOptional(unit, value.slice('dep:'.length));
    if (unit.features.has(value)) return;
    const { source } = unit;
    const implied = source?.features?.get(value) ?? (source && hasImplicitFeature(source, value) && [`dep:${value}`]);
    if (implied === false) return;
    unit.features.add(value);
    for (const next of implied ?? []) this.pending.push(() => this.enable(unit, next));
  }

  private enableOptional(unit: UnitState, key: string): void {
    if (unit.enabled.has(key)) return;
    unit.enabled.add(key);
    for (const dependency of this.dependenciesOf(unit, key)) this.use(unit, dependency, unit.deferred.get(key));
  }

  private enableInDependency(unit: UnitState, key: string, feature: string, isWeak: boolean): void {
    for (const dependency of this.dependenciesOf(unit, key)) {
      if (dependency.optional && isWeak && !unit.enabled.has(key)) {
        memo(unit.deferred, key, () => []).push(feature);
        continue;
      }
      if (dependency.optional && !isWeak) {
        this.enableOptional(unit, key);
        this.enable(unit, key);
      }
      this.use(unit, dependency, [feature]);
    }
  }
}

/** The packages that a build compiles, each with its features, as Cargo would choose them. */
export function resolveFeatures(projects: Projects, build: Build): Unit[] {
  return [...new FeatureResolver(projects, build).units.values()];
}
