// A stage is a release on one edition: as published, then as each `cargo fix --edition` and bump left it.
import { join } from 'node:path';
import { editionsBetween, NEWEST_EDITION, type Edition } from '../../server/src/syntax/edition';
import { resolveDependencies, unpack } from '../corpus/fetch';
import { Manifest } from '../corpus/manifest';
import { featureFlags, idOf, type Release } from '../corpus/releases';
import { copyTree, readJson, withScratch, writeJson } from '../support/cache';
import { progress, run, type Outcome } from '../support/process';
import { checkAllTargets, ownPath, valuesOf, type Unit } from './build';
import { findingsOf, type Place, type RustcFinding } from './diagnostics';
import { dropFailedTargets } from './targets';
import { groupOf, hostCfg, lintsOf, oracleFolder, sharedBuildEnv } from './toolchain';

/** What one run of rustc saw. */
export interface Configuration {
  cfg: string[];
  files: string[];
  /** Where rustc found a private macro, or an arm of one, unused. */
  unusedMacros: Place[];
}

/** rustc's verdict on a stage, for the move to the next edition. */
export interface Step {
  from: Edition;
  to: Edition;
  findings: RustcFinding[];
  configurations: Configuration[];
}

export interface History {
  /** The edition of the release as published. */
  edition: Edition;
  /** What does not build as published. */
  dropped: string[];
  /** The editions on which cargo's result did not compile. Later stages go on without the targets that broke. */
  broken: { edition: Edition; errors: string[] }[];
  /** The last stage there is. */
  reached: Edition;
}

const UNUSED_MACRO_LINTS = ['unused_macros', 'unused_macro_rules'];

export function treeOf(release: Release, edition: Edition): string {
  return join(oracleFolder(), 'crates', idOf(release), String(edition));
}

function historyPath(release: Release): string {
  return join(oracleFolder(), 'crates', idOf(release), 'history.json');
}

/** Undefined until the oracle has finished the release. */
export function cachedHistory(release: Release): History | undefined {
  return readJson(historyPath(release));
}

export function stepsOf(release: Release, { edition }: History): Step[] {
  const editions = [edition, ...editionsBetween(edition, NEWEST_EDITION)];
  return editions.flatMap((from) => readJson<Step>(`${treeOf(release, from)}.json`) ?? []);
}

export function cargoFix(release: Release, tree: string, env: NodeJS.ProcessEnv): Promise<Outcome> {
  return run('cargo', ['fix', '--edition', '--allow-dirty', '--allow-no-vcs', ...featureFlags(release)], tree, env);
}

export async function ensureHistory(release: Release): Promise<History> {
  const cached = cachedHistory(release);
  if (cached) return cached;

  const history = await prepareFirstStage(release);
  for (const to of editionsBetween(history.edition, NEWEST_EDITION)) {
    const from = history.reached;
    const tree = treeOf(release, from);
    progress(`${idOf(release)}: ${from} → ${to}`);
    const build = await checkAllTargets(release, tree, [groupOf(to), ...UNUSED_MACRO_LINTS]);
    if (!build.compiled) history.broken.push({ edition: from, errors: build.errors });
    if (!(await dropFailedTargets(tree, build))) break;
    const units = build.units.filter((unit) => unit.compiled);
    writeJson(`${tree}.json`, { from, to, ...observe(tree, units, to) } satisfies Step);

    const next = treeOf(release, to);
    copyTree(tree, next);
    await cargoFix(release, next, sharedBuildEnv());
    new Manifest(next).bump(to).save();
    history.reached = to;
  }
  writeJson(historyPath(release), history);
  return history;
}

function prepareFirstStage(release: Release): Promise<History> {
  return withScratch(async (tree) => {
    let error: string | undefined;
    for (const withDevDependencies of release.recent ? [false] : [true, false]) {
      progress(`${idOf(release)}: building ${withDevDependencies ? 'as published' : 'without dev-dependencies'}`);
      await unpack(release, tree);
      if (!withDevDependencies) new Manifest(tree).removeDevDependencies(() => true).save();
      error = await resolveDependencies(tree);
      if (error) continue;
      const build = await checkAllTargets(release, tree);
      const dropped = await dropFailedTargets(tree, build);
      error = build.errors[0];
      if (!dropped) continue;
      if (!withDevDependencies) dropped.unshift('dev-dependencies');
      const { edition } = new Manifest(tree);
      copyTree(tree, treeOf(release, edition));
      return { edition, dropped, broken: [], reached: edition };
    }
    throw new Error(`${idOf(release)} does not build as published: ${error}`);
  });
}

function observe(tree: string, units: Unit[], to: Edition): Pick<Step, 'findings' | 'configurations'> {
  const own = (path: string): string | undefined => ownPath(tree, path);
  const diagnostics = units.flatMap((unit) => unit.diagnostics);
  return {
    findings: findingsOf(diagnostics, lintsOf(to), own),
    configurations: units.map((unit) => ({
      cfg: [...hostCfg(), ...valuesOf(unit.args, '--cfg'), ...(unit.isTest ? ['test'] : [])],
      files: unit.files,
      unusedMacros: findingsOf(unit.diagnostics, UNUSED_MACRO_LINTS, own).map(({ lint, file, line }) => ({
        lint,
        file,
        line,
      })),
    })),
  };
}
