import { dirname } from 'node:path';
import type { CompilerError } from '../../engine/verdict';
import type { Build, ScriptOutput } from '../cargo/build';
import type { State } from '../cargo/compiler';
import { textIfReadable } from '../copy/disk';
import { Explanations } from '../cargo/script-outputs';
import { isWithin, portableRelative, realPathOf } from '../../project/files/paths';
import type { Package } from '../../project/model';

type Place = Pick<ScriptOutput, 'manifest' | 'name'>;

const keyOf = ({ manifest, name }: Place): string => `${manifest}\0${name}`;
const textsOf = ({ outputs }: Build): Map<string, string> =>
  new Map(outputs.map((output) => [keyOf(output), output.text]));

/** Compares what the build scripts write for the old code and for the new. */
export class OutputComparison {
  private readonly explanations = new Explanations();
  private readonly olds: Map<string, string>;
  /** By real path, the new text of each file that was edited. */
  private readonly edited = new Map<string, string>();
  private readonly scripted: Package[];

  constructor(members: readonly Package[], original: State, state: State) {
    this.scripted = members.filter(({ targets }) => targets.some(({ kind }) => kind === 'build'));
    this.olds = new Map([...original.texts].map(([file, text]) => [realPathOf(file), text]));
    for (const [name, text] of this.scripted.length > 0 ? state.texts : []) {
      const file = realPathOf(name);
      if (text === this.oldTextOf(file)) continue;
      this.edited.set(file, text);
      this.explanations.add(this.oldTextOf(file), text);
    }
  }

  /** The old code with a blank line added wherever the new has an edit. What that changes, the edits did not. */
  controlOf(original: State): State {
    const touched = [...this.edited.keys()].map((file) => [file, `${this.oldTextOf(file)}\n`] as const);
    return { ...original, texts: new Map([...this.olds, ...touched]) };
  }

  errorsOf(before: Build, after: Build, control = before): CompilerError[] {
    if (this.scripted.length === 0) return [];
    const [olds, news, repeats] = [before, after, control].map(textsOf);
    const places = new Map([...before.outputs, ...after.outputs].map((output) => [keyOf(output), output]));
    const hasRun = (manifest: string): boolean => after.outputs.some((output) => output.manifest === manifest);
    return [...places].flatMap(([key, place]) => {
      const { manifest, name } = place;
      const fix = manifest ? undefined : this.edited.get(name);
      if (fix !== undefined) {
        const isUndone = (news.get(key) ?? fix).replace(/^\uFEFF/, '') !== fix;
        return isUndone ? [this.errorOf(place, 'rewrites', ['It would undo the fixes in that file.'])] : [];
      }
      // A file that is new is no loss, and one among the sources is as the disk has it until it is written.
      if (manifest && (!olds.has(key) || !hasRun(manifest))) return [];
      const [old, now, again] = [olds, news, repeats].map(
        (texts) => texts.get(key) ?? (manifest ? '' : this.oldTextOf(name)),
      );
      const changes = old === '' ? [] : this.explanations.changesOf(name, old, now, again);
      return changes.length > 0 ? [this.errorOf(place, 'writes something else into', changes)] : [];
    });
  }

  private oldTextOf(file: string): string {
    return this.olds.get(file) ?? textIfReadable(file) ?? '';
  }

  private errorOf({ manifest, name }: Place, verb: string, lines: string[]): CompilerError {
    const nearestFirst = this.scripted.toSorted((a, b) => b.directory.length - a.directory.length);
    const owner =
      nearestFirst.find((member) =>
        manifest ? member.manifestFile === manifest : isWithin(realPathOf(member.directory), name),
      ) ?? nearestFirst[0];
    const shown = manifest ? name : portableRelative(realPathOf(dirname(owner.workspaceManifestFile)), name);
    const message = `${manifest || this.scripted.length === 1 ? `the build script of ${owner.name}` : 'a build script'} ${verb} ${shown}`;
    const file = owner.targets.find(({ kind }) => kind === 'build')!.rootFile;
    const rendered = [message, ...lines.map((line) => `  ${line}`)].join('\n');
    return { kind: 'script-output', manifest: owner.manifestFile, file, line: 1, column: 1, message, rendered };
  }
}
