import { tryParseToml } from '../../project/manifests/toml';
import { addKey } from '../../project/manifests/toml-edits';
import type { Package } from '../../project/model';
import { applyEdits } from '../../syntax/text';

// A probe is an empty example that a package gets in the copy. Cargo compiles it as it would a doctest: with the
// library, the dev-dependencies, and the project's flags and target. The wrapper records that call for us to reuse.

export const PROBE_NAME = 'rust_edition_lsp_probe';
export const PROBE_SOURCE = '#![no_std]\n';

/** A call of rustc that cargo made. */
export interface Invocation {
  program: string;
  args: string[];
  env: NodeJS.ProcessEnv;
  cwd: string;
}

/** The manifest with a probe at its end, so that no line moves. */
export function withProbe(text: string, source: string): string {
  const manifest = tryParseToml(text);
  const [own, examples] = [manifest?.get('package'), manifest?.get('example')];
  if (!own || examples?.node?.type === 'TOMLArray') return text;
  // On edition 2015, one declared example would turn the search for the others off.
  const mayHideOthers = !examples && !own.get('autoexamples') && (own.get('edition')?.string ?? '2015') === '2015';
  const head = mayHideOthers ? applyEdits(text, [addKey(text, own, 'autoexamples', 'true')]) : text;
  return `${head}\n[[example]]\nname = "${PROBE_NAME}"\npath = ${JSON.stringify(source)}\ncrate-type = ["rlib"]\n`;
}

/**
 * Such a package gets no probe. Cargo would build `syn` and its like for the probe too, which gives them other hashes,
 * and so all that uses a derive would be built again.
 */
export const isMacroInUse = ({ name, targets }: Package, members: readonly Package[]): boolean =>
  targets.some(({ isProcMacro }) => isProcMacro) &&
  members.some(({ dependencies }) => dependencies.some(({ packageName, path }) => packageName === name && path));

/** These flags of a command line, with their values. */
export function flagsAmong(args: readonly string[], names: readonly string[]): string[] {
  return args.flatMap((arg, at) => {
    if (names.includes(arg)) return [arg, args[at + 1]];
    return names.some((name) => arg.startsWith(name.length === 2 ? name : `${name}=`)) ? [arg] : [];
  });
}
