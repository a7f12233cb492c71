import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { AS_NODE } from '../copy/janitor';
import { textIfReadable } from '../copy/disk';
import { PROBE_NAME, PROBE_SOURCE, type Invocation } from './probe';

const NODE_ENV = Object.entries(AS_NODE);

const SHELL_SCRIPT = `#!/bin/sh
own="$RUST_EDITION_LSP_CALLS/$CARGO_PKG_NAME"
if [ "$CARGO_CRATE_NAME" = ${PROBE_NAME} ] || [ -e "$own.watched" ]; then
  ${NODE_ENV.map((pair) => pair.join('=')).join(' ')} "$RUST_EDITION_LSP_NODE" "$RUST_EDITION_LSP_CALLS/record.cjs" "$@"
fi
if [ "$CARGO_CRATE_NAME" = ${PROBE_NAME} ]; then exec "$@" --cap-lints=allow; fi
if [ -s "$own.flags" ]; then exec "$@" "@$own.flags"; fi
exec "$@"
`;

const BATCH_SCRIPT = `@echo off
setlocal
if "%CARGO_CRATE_NAME%"=="${PROBE_NAME}" goto record
if not exist "%RUST_EDITION_LSP_CALLS%\\%CARGO_PKG_NAME%.watched" goto compile
:record
setlocal
${NODE_ENV.map((pair) => `set "${pair.join('=')}"`).join('\n')}
"%RUST_EDITION_LSP_NODE%" "%RUST_EDITION_LSP_CALLS%\\record.cjs" %*
endlocal
:compile
if "%CARGO_CRATE_NAME%"=="${PROBE_NAME}" goto probe
if exist "%RUST_EDITION_LSP_CALLS%\\%CARGO_PKG_NAME%.flags" goto flags
%*
exit /b %ERRORLEVEL%
:flags
%* "@%RUST_EDITION_LSP_CALLS%\\%CARGO_PKG_NAME%.flags"
exit /b %ERRORLEVEL%
:probe
%* --cap-lints=allow
exit /b %ERRORLEVEL%
`.replaceAll('\n', '\r\n');

const RECORDER = `
const [program, ...args] = process.argv.slice(2);
const call = { program, args, env: process.env, cwd: process.cwd() };
const hash = args.find((arg) => arg.startsWith('extra-filename='))?.slice('extra-filename='.length);
const name = process.env.CARGO_CRATE_NAME === '${PROBE_NAME}' ? process.env.CARGO_PKG_NAME : 'unit' + hash;
require('fs').writeFileSync(require('path').join(__dirname, name + '.json'), JSON.stringify(call));
`;

/**
 * Stands between cargo and rustc for the members. Unlike RUSTFLAGS, it leaves the user's own flags in force and the
 * dependencies built. Cargo names the members' output after its path, so ours never takes the place of the user's.
 */
export class Wrapper {
  readonly env: Record<string, string>;
  readonly probeSource: string;
  private readonly calls: string;

  /** @param lasting A folder in which programs may run, which that for temporary files need not be. */
  constructor(temporary: string, lasting: string) {
    const [ending, script] = process.platform === 'win32' ? ['cmd', BATCH_SCRIPT] : ['sh', SHELL_SCRIPT];
    const file = join(lasting, `${basename(temporary)}.${ending}`);
    this.calls = join(temporary, 'calls');
    this.probeSource = join(this.calls, 'probe.rs');
    for (const folder of [dirname(file), this.calls]) mkdirSync(folder, { recursive: true });
    writeFileSync(file, script, { mode: 0o755 });
    writeFileSync(join(this.calls, 'record.cjs'), RECORDER);
    this.env = {
      RUSTC_WORKSPACE_WRAPPER: file,
      RUST_EDITION_LSP_CALLS: this.calls,
      RUST_EDITION_LSP_NODE: process.execPath,
    };
  }

  /** Readies the next build, with these extra flags for each package. Its probes will be compiled anew. */
  prepare(flags: ReadonlyMap<string, readonly string[]>): void {
    writeFileSync(this.probeSource, PROBE_SOURCE);
    for (const [name, list] of flags) {
      for (const ending of ['json', 'flags']) rmSync(join(this.calls, `${name}.${ending}`), { force: true });
      if (list.length > 0) writeFileSync(join(this.calls, `${name}.flags`), list.join('\n'));
    }
  }

  /** From now on, every call for this package is recorded. */
  watch(name: string): void {
    writeFileSync(join(this.calls, `${name}.watched`), '');
  }

  /** How the last build compiled the probe of this package. */
  probeOf(name: string): Invocation | undefined {
    return this.recorded(name);
  }

  /** How this output of a watched package was made, by whichever build. */
  callThatWrote(output: string): Invocation | undefined {
    return this.recorded(`unit${/-[\da-f]+(?=(\.\w+)?$)/.exec(output)?.[0]}`);
  }

  private recorded(name: string): Invocation | undefined {
    const text = textIfReadable(join(this.calls, `${name}.json`));
    const call = text === undefined ? undefined : (JSON.parse(text) as Invocation);
    if (!call) return undefined;
    // Cargo passes a long command line in a file, which is gone by now, and its job server has ended too.
    return call.args.includes('--crate-name')
      ? { ...call, env: { ...call.env, CARGO_MAKEFLAGS: undefined } }
      : undefined;
  }
}
