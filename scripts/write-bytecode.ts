// Usage: tsx scripts/write-bytecode.ts BUNDLE
import { writeFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { BYTECODE_SUFFIX, compileBundle } from '../server/src/bytecode';

const bundle = process.argv[2];
// Every function is compiled now. The flag is set back, since bytecode is refused under other flags than its own.
setFlagsFromString('--no-lazy');
const script = compileBundle(bundle);
setFlagsFromString('--lazy');
writeFileSync(bundle + BYTECODE_SUFFIX, script.createCachedData());
