import type { CompilerError } from '../../engine/verdict';
import { isManifestFile } from '../../driver/manifest-checker';
import type { Compiler } from '../cargo/compiler';
import { ALL, DEFAULT, PLAIN, type Configuration } from '../cargo/configurations';
import { featureTree, freshReleases, type Featured } from '../cargo/dependency-graph';
import { editedFiles, type Version } from '../version';
import { someOf } from '../wording';
import type { Check } from './check';

type Tree = Map<string, Featured> | undefined;

const spelled = (names: readonly string[]): string => someOf(names.map((name) => `\`${name}\``));

function featureChanges(before: Tree, after: Tree): string[] {
  const olds = new Map([...(before?.values() ?? [])].map(({ name, features }) => [name, features]));
  return [...(after ?? [])].flatMap(([line, { name, features }]) => {
    const old = olds.get(name);
    if (!old || before!.has(line)) return [];
    const lost = old.filter((feature) => !features.includes(feature));
    const gained = features.filter((feature) => !old.includes(feature));
    return `\`${name}\` ${lost.length > 0 ? `loses ${spelled(lost)}` : `gains ${spelled(gained)}`}`;
  });
}

function objectionOf(file: string, message: string): CompilerError {
  return { kind: 'dependencies', manifest: undefined, file, line: 1, column: 1, message, rendered: message };
}

/** Dependencies must keep their features, in each build that the user may start. */
export function featuresCheck(compiler: Compiler, original: Version): Check<Tree[]> {
  const { members, workspaceManifest } = compiler.request;
  // Resolver 1 hands a build the features of tests and build scripts, and the build of a member alone shows that best.
  const alone = members.length > 1 ? members.map((member) => ({ ...DEFAULT, only: [member], skipsTests: true })) : [];
  const builds: Configuration[] =
    original.resolver === '1' ? [PLAIN, DEFAULT, { ...ALL, skipsTests: true }, ...alone] : [DEFAULT];
  return {
    async observe(version) {
      const trees: Tree[] = [];
      for (const build of builds) trees.push(await featureTree(compiler.showing(version), build));
      return trees;
    },
    async compare({ before, after, seen }) {
      const hasChoices = members.some(({ dependencies }) => dependencies.length > 0);
      if (!hasChoices || !editedFiles(before, after).some(isManifestFile)) return {};
      const [news, olds] = [await seen(after), await seen(before)];
      const changes = [...new Set(news.flatMap((tree, at) => featureChanges(olds[at], tree)))];
      if (changes.length > 0) return { objections: [objectionOf(workspaceManifest, someOf(changes))] };
      const isBlind = before.resolver === '1' && after.resolver !== '1' && !(olds[0] && news[0]);
      return isBlind ? { gap: "`cargo tree` could not compare the dependencies' features" } : {};
    },
  };
}

/** Where no lockfile is committed, a fresh checkout must get the same releases. Only resolver 3 picks others. */
export const releasesCheck = (compiler: Compiler): Check<string[] | undefined> => ({
  observe: (version) => freshReleases(compiler.showing(version)),
  async compare({ before, after, seen }) {
    const { request, runner } = compiler;
    const hasChoices = request.members.some(({ dependencies }) => dependencies.length > 0);
    if (!hasChoices || (before.resolver === '3') === (after.resolver === '3') || runner.copy.sharesLockfile) return {};
    const [news, olds] = [await seen(after), await seen(before)];
    if (!olds || !news)
      return { notes: ['Cargo could not show which releases a fresh lockfile gets with resolver 3.'] };
    const others = news.filter((release) => !olds.includes(release));
    const message = `a fresh lockfile gets other releases: ${spelled(others)}`;
    return { objections: others.length > 0 ? [objectionOf(request.workspaceManifest, message)] : [] };
  },
});
