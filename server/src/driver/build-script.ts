import { isRewritten, pathsWrittenBy } from '../embedded/generated/rewritten-files';
import { inputsOf, type ScriptInputs } from '../embedded/generated/script-inputs';
import { tokensOfTargets } from '../embedded/package-tokens';
import { portableRelative } from '../project/files/paths';
import { isOlderRust } from '../project/manifests/versions';
import { memo } from '../project/memo';
import type { Package } from '../project/model';
import type { World } from '../semantics/world';
import type { TextEdit } from '../syntax/text';
import type { Tokens } from '../syntax/tokens/tokens';

/** The first release of cbindgen that finds a function by each attribute when it is wrapped in `unsafe(…)`. */
const CBINDGEN_SINCE = new Map([
  ['no_mangle', '0.28'],
  ['link_section', '0.28'],
  ['export_name', '0.29'],
]);

interface ScriptFacts extends ScriptInputs {
  readonly written: readonly string[];
}

const knownFacts = new WeakMap<Tokens, ScriptFacts>();

/** What a package's build script does with the package's own source. */
export class BuildScript {
  private readonly facts: ScriptFacts[];

  constructor(
    private readonly world: World,
    private readonly owner: Package,
  ) {
    this.facts = Array.from(
      tokensOfTargets(world, owner, ({ kind }) => kind === 'build'),
      ({ tokens }) => memo(knownFacts, tokens, () => ({ ...inputsOf(tokens), written: pathsWrittenBy(tokens) })),
    );
  }

  rewrites(file: string): boolean {
    return this.facts.some(({ written }) => isRewritten(file, this.owner.directory, written));
  }

  /** What may stumble over the edit of the file, in words. */
  readerOf(file: string, tokens: Tokens, edit: TextEdit): string | undefined {
    const path = portableRelative(this.owner.directory, file);
    const isBroken = (text: string): boolean => {
      const start = tokens.text.indexOf(text, edit.start - text.length + 1);
      return start >= 0 && start < edit.end;
    };
    if (this.facts.some(({ files, searched }) => files.includes(path) || searched.some(isBroken)))
      return 'the build script';
    const since = CBINDGEN_SINCE.get(tokens.words[tokens.indexAt(edit.start)]);
    return since && this.runsCbindgenBefore(since) ? `cbindgen before ${since}` : undefined;
  }

  private runsCbindgenBefore(since: string): boolean {
    return this.owner.dependencies.some((dependency) => {
      if (dependency.kind !== 'build' || dependency.packageName !== 'cbindgen') return false;
      const locked = this.world.packages.sourceOf(this.owner, dependency)?.version;
      return isOlderRust(/\d+(\.\d+)*/.exec(locked ?? dependency.requirement ?? '')?.[0] ?? '0', since);
    });
  }
}
