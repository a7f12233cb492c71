// Usage: tsx scripts/write-bytecode.ts BUNDLE
import { setFlagsFromString } from 'node:v8';
import { compileBundle, writeBytecode } from '../server/src/bytecode';

const bundle = process.argv[2];
// Every function is compiled now. The flag is set back, since bytecode is refused under other flags than its own.
setFlagsFromString('--no-lazy');
const script = compileBundle(bundle);
setFlagsFromString('--lazy');
writeBytecode(bundle, script);
