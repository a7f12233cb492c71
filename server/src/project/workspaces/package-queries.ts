import type { Database } from '../../query/database';
import { digestOf } from '../../query/digest';
import { jsonWithout } from '../../query/other-checkouts';
import type { Query } from '../../query/query';
import { workspaceFolderOf, type Dependency, type Package, type Projects } from '../model';

const withMaps = (_: string, value: unknown): unknown => (value instanceof Map ? [...value] : value);

/** Equal in every checkout of the package's workspace. */
export function digestWithin(owner: Package | undefined, value: unknown): string {
  const json = JSON.stringify(value ?? null, withMaps);
  return digestOf(owner ? jsonWithout(workspaceFolderOf(owner), json) : json);
}

/** Some packages that were looked up from another. */
interface Found {
  readonly from: Package | undefined;
  readonly manifests: readonly string[];
}

const digestOfFound = ({ from, manifests }: Found): string => digestWithin(from, manifests);

/** What analysis asks of the project model, as queries: a changed manifest reaches only what it changes. */
export class PackageQueries {
  private readonly packages: Query<Package | undefined>;
  private readonly dependencies: Query<Found>;
  private readonly dependents: Query<Found>;
  private readonly downloads: Query<boolean>;

  constructor(
    database: Database,
    private readonly projects: Projects,
  ) {
    this.packages = database.define({
      name: 'package',
      compute: (manifest) => this.load(manifest),
      digest: (found) => digestWithin(found, found),
    });
    this.dependencies = database.define<Found>({
      name: 'dependency',
      compute: (key) => {
        const [root, manifest, index] = key.split('\0');
        const dependent = this.load(manifest);
        const dependency = dependent?.dependencies[Number(index)];
        const source = dependency && projects.sourceOf(dependent, dependency, root);
        return { from: dependent, manifests: source ? [source.manifestFile] : [] };
      },
      digest: digestOfFound,
    });
    this.dependents = database.define<Found>({
      name: 'dependents',
      compute: (manifest) => {
        const used = this.load(manifest);
        const members = used ? projects.membersOf(used) : [];
        const reached = new Set(used ? [used] : []);
        for (const { name } of reached) {
          for (const member of members)
            if (member.dependencies.some(({ packageName }) => packageName === name)) reached.add(member);
        }
        const users = members.filter((member) => member !== used && reached.has(member));
        return { from: used, manifests: users.map(({ manifestFile }) => manifestFile) };
      },
      digest: digestOfFound,
    });
    this.downloads = database.define({
      name: 'is downloaded',
      compute: (folder) => projects.isDownloaded(folder),
      digest: String,
    });
  }

  isDownloaded({ directory }: Package): boolean {
    return this.downloads.get(directory);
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
    const manifest = this.dependencies.get(key.join('\0')).manifests.at(0);
    return manifest === undefined ? undefined : this.at(manifest);
  }

  /** The members of its workspace that depend on it, directly or through others. */
  dependentsOf({ manifestFile }: Package): Package[] {
    return this.dependents.get(manifestFile).manifests.flatMap((manifest) => this.at(manifest) ?? []);
  }

  private load(manifest: string): Package | undefined {
    const found = this.projects.packageOf(manifest);
    return found?.manifestFile === manifest ? found : undefined;
  }
}
