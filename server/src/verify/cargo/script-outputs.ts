import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { portableRelative } from '../../project/files/paths';
import type { ScriptOutput } from './build';
import { filesBelow, ifReadable } from '../../project/files/plain-reads';
import type { ScriptMessage } from './messages';

const LARGEST_TEXT = 16 * 1024 * 1024;

/** Of a binary or huge file only that it is there, since any change of its input may change all of it. */
export function outputText(file: string): string {
  const bytes = ifReadable(() => (statSync(file).size > LARGEST_TEXT ? Buffer.of(0) : readFileSync(file)));
  return !bytes ? '' : isUtf8(bytes) && !bytes.includes(0) ? bytes.toString('utf8') : '(binary data)';
}

export function outputsOf(manifest: string, { cfgs, env, linked_libs, out_dir }: ScriptMessage): ScriptOutput[] {
  const instructions = [
    ...cfgs.map((cfg) => `rustc-cfg=${cfg}`),
    ...env.map((pair) => `rustc-env=${pair.join('=')}`),
    ...linked_libs.map((library) => `rustc-link-lib=${library}`),
  ];
  const files = [...filesBelow(out_dir)].map((file) => ({
    manifest,
    name: `OUT_DIR/${portableRelative(out_dir, file)}`,
    text: outputText(file),
  }));
  return [{ manifest, name: 'its instructions to cargo', text: instructions.join('\n') }, ...files];
}
