#!/usr/bin/env node
// The executable: it runs the bundle of main.ts, from the build's bytecode where that fits.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BYTECODE_SUFFIX, compileBundle } from './bytecode';

const bundle = join(__dirname, 'main.js');

function bytecode(): Buffer | undefined {
  try {
    return readFileSync(bundle + BYTECODE_SUFFIX);
  } catch {
    return undefined;
  }
}

compileBundle(bundle, bytecode()).runInThisContext()(require, bundle, __dirname);
