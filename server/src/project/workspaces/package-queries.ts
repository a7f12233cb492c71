import type { Database } from '../../query/database';
import { digestOf } from '../../query/digest';
import type { Query } from '../../query/query';
import type { Dependency, Package, Projects } from '../model';

const withMaps = (_: string, value: unknown): unknown => (value instanceof Map ? [...value] : value);

export const packageDigestOf = (found: Package | undefined): string =>
  digestOf(JSON.stringify(found ?? null, withMaps));

/** What analysis asks of the project model, as queries: a changed manifest reaches only what it changes. */
export class PackageQueries {
  private readonly packages: Query<Package | undefined>;
  private readonly dependencies: Query<string | undefined>;
  private readonly dependents: Query<string[]>;

  constructor(
    database: Database,
    private readonly projects: Projects,
  ) {
    this.packages = database.define({
      name: 'package',
      compute: (manifest) => this.load(manifest),
      digest: packageDigestOf,
    });
    this.dependencies = database.define({
      name: 'dependency',
      compute: (key) => {
        const [root, manifest, index] = key.split('\0');
        const dependent = this.load(manifest);
        const dependency = dependent?.dependencies[Number(index)];
        return dependency && projects.sourceOf(dependent, dependency, root)?.manifestFile;
      },
      digest: (manifest) => manifest ?? '',
    });
    this.dependents = database.define({
      name: 'dependents',
      compute: (manifest) => {
        const used = this.load(manifest);
        const members = used ? projects.membersOf(used) : [];
        const reached = new Set(used ? [used] : []);
        for (const { name } of reached) {
          for (const member of members)
            if (member.dependencies.some(({ packageName }) => packageName === name)) reached.add(member);
        }
        return members
          .filter((member) => member !== used && reached.has(member))
          .map(({ manifestFile }) => manifestFile);
      },
      digest: (manifests) => digestOf(manifests.join('\0')),
    });
  }

  at(manifest: string): Package | undefined {
    return this.packages.get(manifest);
  }

  /** The source of one of the package's dependencies, if it is on disk. */
  sourceOf(dependent: Package, dependency: Dependency): Package | undefined {
    const key = [
      this.projects.lockingFolderOf(dependent),
      dependent.manifestFile,
      dependent.dependencies.indexOf(dependency),
    ];
    const manifest = this.dependencies.get(key.join('\0'));
    return manifest === undefined ? undefined : this.at(manifest);
  }

  /** The members of its workspace that depend on it, directly or through others. */
  dependentsOf({ manifestFile }: Package): Package[] {
    return this.dependents.get(manifestFile).flatMap((manifest) => this.at(manifest) ?? []);
  }

  private load(manifest: string): Package | undefined {
    const found = this.projects.packageOf(manifest);
    return found?.manifestFile === manifest ? found : undefined;
  }
}
