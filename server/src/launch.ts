#!/usr/bin/env node
// The executable: it runs the bundle of main.ts, from the build's bytecode where that fits.
import { join } from 'node:path';
import { compileBundle, readBytecode } from './bytecode';

const bundle = join(__dirname, 'main.js');
compileBundle(bundle, readBytecode(bundle)).runInThisContext()(require, bundle, __dirname);
