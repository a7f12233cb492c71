import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { entriesOf, textIfReadable } from '../../project/files/plain-reads';
import { AS_NODE } from '../copy/janitor';
import { PROBE_NAME, PROBE_SOURCE, type Invocation } from './probe';

const NODE_ENV = Object.entries(AS_NODE);

const SHELL_SCRIPT = `#!/bin/sh
case "$*" in *extra-filename=*)
  ${NODE_ENV.map((pair) => pair.join('=')).join(' ')} "$RUST_EDITION_LSP_NODE" "$RUST_EDITION_LSP_CALLS/record.cjs" "$@"
esac
flags="$RUST_EDITION_LSP_CALLS/$CARGO_PKG_NAME.flags"
if [ "$CARGO_CRATE_NAME" = ${PROBE_NAME} ]; then exec "$@" --cap-lints=allow; fi
if [ -s "$flags" ]; then set -- "$@" "@$flags"; fi
exec \${RUST_EDITION_LSP_WRAPPER:+"$RUST_EDITION_LSP_WRAPPER"} "$@"
`;

/** Cargo would hand our script to the user's wrapper, and sccache would take it for a compiler. This swaps the two. */
const OUTER_SHELL_SCRIPT = `#!/bin/sh
if [ "$1" = "$RUSTC_WORKSPACE_WRAPPER" ]; then exec "$@"; fi
exec "$RUST_EDITION_LSP_WRAPPER" "$@"
`;

const BATCH_SCRIPT = `@echo off
setlocal
${NODE_ENV.map((pair) => `set "${pair.join('=')}"`).join('\n')}
"%RUST_EDITION_LSP_NODE%" "%RUST_EDITION_LSP_CALLS%\\record.cjs" %*
endlocal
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

/** What `cargo clippy` does, but under a path of ours, so that its results never pass for the user's. */
const CLIPPY_SHELL_SCRIPT = `#!/bin/sh
flags="$RUST_EDITION_LSP_CALLS/$CARGO_PKG_NAME.flags"
if [ "$CARGO_CRATE_NAME" = ${PROBE_NAME} ]; then exec "$@" --cap-lints=allow; fi
if [ -s "$flags" ]; then set -- "$@" "@$flags"; fi
exec clippy-driver "$@" --cap-lints=warn
`;
const CLIPPY_BATCH_SCRIPT = '@clippy-driver %* --cap-lints=warn\r\n';

const RECORDER = `
const [program, ...args] = process.argv.slice(2);
const call = { program, args, env: process.env, cwd: process.cwd() };
const hash = args.find((arg) => arg.startsWith('extra-filename='))?.slice('extra-filename='.length);
if (hash) require('fs').writeFileSync(require('path').join(__dirname, 'unit' + hash + '.json'), JSON.stringify(call));
`;

function writeScript(file: string, text: string): string {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text, { mode: 0o755 });
  return file;
}

/**
 * Stands between cargo and rustc for the members, adds flags, and records each call. Unlike RUSTFLAGS, it leaves the
 * user's own flags in force and the dependencies built. Cargo names the members' output after its path, so ours never
 * takes the place of the user's.
 */
export class Wrapper {
  readonly env: Record<string, string>;
  /** On top of `env`, for Clippy. */
  readonly clippyEnv: Record<string, string>;
  readonly probeSource: string;
  capsLints = false;
  private readonly calls: string;

  /**
   * @param lasting A folder in which programs may run, which that for temporary files need not be.
   * @param usersWrapper Such as sccache. Windows goes without, since a batch file cannot take a long command line.
   */
  constructor(temporary: string, lasting: string, usersWrapper?: string) {
    const isWindows = process.platform === 'win32';
    const ending = isWindows ? '.cmd' : '.sh';
    const stem = join(lasting, basename(temporary));
    const kept = isWindows ? undefined : usersWrapper;
    this.calls = join(temporary, 'calls');
    this.probeSource = join(this.calls, 'probe.rs');
    writeScript(join(this.calls, 'record.cjs'), RECORDER);
    writeFileSync(this.probeSource, PROBE_SOURCE);
    this.env = {
      RUSTC_WORKSPACE_WRAPPER: writeScript(stem + ending, isWindows ? BATCH_SCRIPT : SHELL_SCRIPT),
      // It keeps its name, by which the `cc` crate knows a cache.
      ...(usersWrapper && { RUSTC_WRAPPER: kept ? writeScript(join(stem, basename(kept)), OUTER_SHELL_SCRIPT) : '' }),
      RUST_EDITION_LSP_WRAPPER: kept ?? '',
      RUST_EDITION_LSP_CALLS: this.calls,
      RUST_EDITION_LSP_NODE: process.execPath,
    };
    const clippy = writeScript(`${stem}-clippy${ending}`, isWindows ? CLIPPY_BATCH_SCRIPT : CLIPPY_SHELL_SCRIPT);
    this.clippyEnv = { RUSTC_WORKSPACE_WRAPPER: clippy, CLIPPY_ARGS: '' };
  }

  /** The extra flags of a package, from the next build on. */
  setFlags(name: string, flags: readonly string[]): void {
    const file = join(this.calls, `${name}.flags`);
    if (flags.length > 0) writeFileSync(file, flags.join('\n'));
    else rmSync(file, { force: true });
    this.capsLints ||= flags.some((flag) => flag.startsWith('--cap-lints'));
  }

  /** Whether cargo has passed this flag for any member. */
  hasSeen(flag: string): boolean {
    return entriesOf(this.calls).some(({ name }) => this.recorded(name)?.args.some((arg) => arg.startsWith(flag)));
  }

  /** How this output of a member was last made. */
  callThatWrote(output: string): Invocation | undefined {
    // A build script has the hash in the name of its folder.
    return this.recorded(`unit${/-[\da-f]+(?=(\.\w+|[\\/]build-script-[^\\/]*)?$)/.exec(output)?.[0]}.json`);
  }

  private recorded(name: string): Invocation | undefined {
    const text = name.endsWith('.json') ? textIfReadable(join(this.calls, name)) : undefined;
    const call = text === undefined ? undefined : (JSON.parse(text) as Invocation);
    // Cargo's job server has ended by now.
    return call && { ...call, env: { ...call.env, CARGO_MAKEFLAGS: undefined } };
  }
}
