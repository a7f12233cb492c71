import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { Script } from 'node:vm';

const SUFFIX = '.bytecode';

/**
 * V8 checks only its own version number, and crashes on bytecode from another build of that version. The size of the
 * executable tells apart two builds of one release of Node.
 */
function runtimeStamp(): Buffer {
  const { versions, platform, arch, execPath } = process;
  return Buffer.from(`${JSON.stringify([versions, platform, arch, statSync(execPath).size])}\n`);
}

/** Undefined unless this very runtime made it. */
export function readBytecode(bundle: string): Buffer | undefined {
  try {
    const [stored, stamp] = [readFileSync(bundle + SUFFIX), runtimeStamp()];
    return stamp.equals(stored.subarray(0, stamp.length)) ? stored.subarray(stamp.length) : undefined;
  } catch {
    return undefined;
  }
}

export function writeBytecode(bundle: string, script: Script): void {
  writeFileSync(bundle + SUFFIX, Buffer.concat([runtimeStamp(), script.createCachedData()]));
}

/** Compiling takes a sixth of a short run, which `cachedData` saves. */
export function compileBundle(file: string, cachedData?: Buffer): Script {
  const code = `(function (require, __filename, __dirname) {${readFileSync(file, 'ascii')}\n})`;
  return new Script(code, { filename: file, cachedData });
}
