import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { Parser } from 'web-tree-sitter';
import { EDITIONS } from '../../server/src/syntax/edition';
import { idOf, type Release } from '../corpus/releases';
import { ensureHistory, stepsOf, treeOf, type Step } from '../oracle/stages';
import { lintsOf } from '../oracle/toolchain';
import { createBareParser } from '../support/bare-parser';
import { countLines, filesUnder } from '../support/cache';
import { progress } from '../support/process';
import { reportOf, runProduct } from '../support/product';
import { compare, type Entry } from './compare';
import { macroArms, type MacroArm } from './macro-arms';

export interface StepAccuracy {
  crate: string;
  heldOut: boolean;
  tree: string;
  /** Lines of the Rust files that rustc read. */
  compiledLines: number;
  allLines: number;
  entries: Entry[];
}

export async function measureAccuracy(releases: Release[], only?: string[]): Promise<StepAccuracy[]> {
  const known = EDITIONS.flatMap(lintsOf);
  const lints = only?.map((name) => name.replaceAll('-', '_')) ?? known;
  const unknown = lints.find((lint) => !known.includes(lint));
  if (unknown) throw new Error(`\`${unknown}\` is in none of rustc's edition groups`);

  const waiting: [Release, Step][] = [];
  for (const release of releases) {
    for (const step of stepsOf(release, await ensureHistory(release))) {
      if (lintsOf(step.to).some((lint) => lints.includes(lint))) waiting.push([release, step]);
    }
  }
  const parser = await createBareParser();
  const results: StepAccuracy[] = [];
  const work = async (): Promise<void> => {
    for (let next = waiting.shift(); next; next = waiting.shift()) {
      results.push(await measureStep(...next, lints, parser, only ? ['--select', lints.join(',')] : []));
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return results.sort((a, b) => a.tree.localeCompare(b.tree));
}

async function measureStep(
  release: Release,
  step: Step,
  lints: string[],
  parser: Parser,
  flags: string[],
): Promise<StepAccuracy> {
  const tree = treeOf(release, step.from);
  const outcome = await runProduct(['check', '--all', '--to', String(step.to), '--format', 'json', ...flags], tree);
  const { findings, skipped } = reportOf(outcome, tree);
  for (const { file, reason } of skipped) progress(`SKIPPED ${join(tree, file)}: ${reason}`);

  const arms = new Map<string, MacroArm[]>();
  const armsIn = (file: string): MacroArm[] => {
    const found = arms.get(file) ?? macroArms(parser, readFileSync(join(tree, file), 'utf8'));
    arms.set(file, found);
    return found;
  };
  const measured = ({ lint }: { lint: string }): boolean => lints.includes(lint);
  const compiled = new Set(step.configurations.flatMap(({ files }) => files).filter((file) => file.endsWith('.rs')));
  return {
    crate: idOf(release),
    heldOut: release.heldOut ?? false,
    tree,
    compiledLines: countLines([...compiled].map((file) => join(tree, file))),
    allLines: countLines(filesUnder(tree, '.rs')),
    entries: compare(step, findings.filter(measured), armsIn).filter(measured),
  };
}
