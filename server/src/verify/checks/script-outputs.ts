import { dirname } from 'node:path';
import type { CompilerError } from '../../engine/verdict';
import { isWithin, portableRelative, realPathOf } from '../../project/files/paths';
import type { Package } from '../../project/model';
import type { Build, ScriptOutput } from '../cargo/build';
import type { Compiler } from '../cargo/compiler';
import type { Configuration } from '../cargo/configurations';
import { controlOf, editedFiles, textIn, type Version } from '../version';
import type { Check } from './check';
import { Explanations } from './output-changes';

type Place = Pick<ScriptOutput, 'manifest' | 'name'>;

const keyOf = ({ manifest, name }: Place): string => `${manifest}\0${name}`;
const textsOf = ({ outputs }: Build): Map<string, string> =>
  new Map(outputs.map((output) => [keyOf(output), output.text]));

/** Build scripts must write what they wrote before, but for what they copy from the edited code. */
export const scriptOutputsCheck = (compiler: Compiler, configuration: Configuration): Check<Build> => ({
  observe: (version) => compiler.build(version, configuration),
  async compare({ before, after, seen }) {
    const scripted = compiler.request.members.filter(({ targets }) => targets.some(({ kind }) => kind === 'build'));
    if (scripted.length === 0) return {};
    const outputs = new OutputComparison(scripted, before, after);
    const [old, now] = [await seen(before), await seen(after)];
    if (outputs.errorsOf(old, now).length === 0) return {};
    return { objections: outputs.errorsOf(old, now, await seen(controlOf(before, after))) };
  },
});

class OutputComparison {
  private readonly explanations = new Explanations();
  /** By real path, the new text of each file that was edited. */
  private readonly edited: Map<string, string>;

  constructor(
    private readonly scripted: readonly Package[],
    private readonly original: Version,
    after: Version,
  ) {
    this.edited = new Map(editedFiles(original, after).map((file) => [file, after.texts.get(file)!]));
    for (const [file, text] of this.edited) this.explanations.add(this.oldTextOf(file), text);
  }

  /** What differs between the old build and the control is noise. */
  errorsOf(before: Build, after: Build, control = before): CompilerError[] {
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
    return textIn(this.original, file) ?? '';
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
