import { unlessRefused } from '../project/files/source-store';
import type { CrateFiles } from '../project/modules/crate-files';
import type { Database } from '../query/database';
import { digestOf } from '../query/digest';
import type { Query } from '../query/query';
import { takesShortcuts } from '../query/shortcuts';
import type { World } from '../semantics/world';
import { macrosMentionedIn } from '../syntax/macros/called-names';
import type { MacroDefinition } from '../syntax/macros/definition';
import { checkKeyOf, shardingOfChecks, type CheckedFile, type CheckedFiles } from './checked-file';
import type { MacroUse } from './macro-bodies';
import { decodeFindings, encodeFindings } from './settings';
import { callsAny, SourceAnalysis } from './source-analysis';

const KEPT_USES = 50_000;

/** What the calls in other files show of a file's macros. An edit of a caller reaches the macro only if that changes. */
export class MacroCallers {
  private readonly mentioned: Query<ReadonlySet<string>>;
  private readonly uses: Query<MacroUse[]>;

  constructor(
    database: Database,
    private readonly world: World,
    checkedFiles: CheckedFiles,
  ) {
    this.mentioned = database.define<ReadonlySet<string>>({
      name: 'mentioned macros',
      compute: (file) => macrosMentionedIn(world.sources.textOf(file)),
      digest: (names) => digestOf([...names].sort().join()),
    });
    this.uses = database.define<MacroUse[]>({
      name: 'macro uses',
      compute: (key) => {
        const usesIn = (file: CheckedFile | undefined): MacroUse[] | undefined =>
          file && SourceAnalysis.of(file).usesOf(key.slice(0, key.indexOf(' ')).split(','));
        try {
          return unlessRefused(() => usesIn(checkedFiles.open(checkKeyIn(key)))) ?? [];
        } catch (error) {
          // The caller's own check reports that it nests too deeply.
          if (error instanceof RangeError) return [];
          throw error;
        }
      },
      digest: (uses) => digestOf(encodeFindings(uses)),
      eviction: { budget: KEPT_USES, weightOf: ({ length }) => length + 1 },
      storage: { ...shardingOfChecks(world, checkKeyIn), encode: encodeFindings, decode: decodeFindings },
    });
  }

  usesOf(macros: readonly MacroDefinition[], definer: CheckedFile, settingsKey: string): MacroUse[] {
    const names = [...new Set(macros.flatMap(({ name }) => [...definer.crate.macros.namesLeadingTo(name)]))].sort();
    const seen = new Set([definer.placement.node.file]);
    const uses: MacroUse[] = [];
    for (const crate of this.cratesThatSee(definer)) {
      for (const [file, node] of crate.all) {
        if (seen.has(file) || node.isDocumentation) continue;
        seen.add(file);
        if (takesShortcuts() && !callsAny(this.mentioned.get(file), names)) continue;
        for (const use of this.uses.get(`${names.join()} ${checkKeyOf({ crate, node }, settingsKey)}`))
          uses.push({ ...use, file });
        this.world.sources.release(file);
      }
    }
    return uses;
  }

  /** Its own crate; those of its package that have the file too; and for exported macros, all that use its library. */
  private cratesThatSee({ crate, placement: { node } }: CheckedFile): CrateFiles[] {
    const { trees, packages } = this.world;
    const { owner, target } = crate.files;
    const isExported =
      target?.kind === 'lib' && crate.outline.outlineOf(node.file).macros.some((macro) => macro.isExported);
    if (!owner || !target || (target.kind === 'lib' && !isExported)) return [crate.files];
    const members = isExported ? [owner, ...packages.dependentsOf(owner)] : [owner];
    const others = members.flatMap((member) => member.targets.map((each) => trees.crateOf(member, each)));
    return [crate.files, ...others.filter((other) => isExported || other.all.has(node.file))];
  }
}

const checkKeyIn = (key: string): string => key.slice(key.indexOf(' ') + 1);
