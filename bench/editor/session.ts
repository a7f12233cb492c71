import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  createMessageConnection,
  StreamMessageReader,
  StreamMessageWriter,
  type CodeAction,
  type MessageConnection,
  type PublishDiagnosticsParams,
} from 'vscode-languageserver/node';
import { withScratch } from '../support/cache';
import { runOrThrow } from '../support/process';
import { PRODUCT, productEnv } from '../support/product';
import type { Keystroke } from './typing';

const PATIENCE_MS = 300_000;

interface Readiness {
  packages: unknown[];
  scanning: boolean;
}

/** An editor with one open file, talking to a server of its own over stdio. */
export class Session {
  /** How many diagnostics the file had when they were last published. */
  diagnostics = 0;
  /** The first scan of the workspace, as the server announces it. */
  scan: 'not begun' | 'running' | 'done' = 'not begun';

  private readonly server: ChildProcessWithoutNullStreams;
  private readonly connection: MessageConnection;
  private readonly uri: string;
  private version = 1;
  private publishedVersion = 0;
  private failure?: string;
  private onChange = (): void => {};

  constructor(
    private readonly root: string,
    private readonly file: string,
    cache: string,
  ) {
    this.uri = pathToFileURL(file).href;
    this.server = spawn(process.execPath, [PRODUCT, '--stdio'], {
      cwd: root,
      env: { ...process.env, ...productEnv(cache) },
    });
    this.server.stderr.pipe(process.stderr, { end: false });
    this.server.on('close', (status) => {
      this.failure = `the server exited with ${status}`;
      this.connection.dispose();
      this.onChange();
    });
    const reader = new StreamMessageReader(this.server.stdout);
    // If the server is killed in the middle of a message, this timer would keep the benchmark alive for ever.
    reader.partialMessageTimeout = 0;
    this.connection = createMessageConnection(reader, new StreamMessageWriter(this.server.stdin));
    this.connection.onRequest(() => null);
    this.connection.onNotification('textDocument/publishDiagnostics', (params: PublishDiagnosticsParams) => {
      if (params.uri !== this.uri || params.version !== this.version) return;
      this.publishedVersion = params.version;
      this.diagnostics = params.diagnostics.length;
      this.onChange();
    });
    this.connection.onNotification('rustEdition/readinessChanged', ({ packages, scanning }: Readiness) => {
      if (this.scan !== 'done' && packages.length > 0) this.scan = scanning ? 'running' : 'done';
      this.onChange();
    });
    this.connection.listen();
  }

  /** Resolves with the file's first diagnostics. */
  async open(): Promise<void> {
    const rootUri = pathToFileURL(this.root).href;
    await this.connection.sendRequest('initialize', {
      processId: process.pid,
      rootUri,
      workspaceFolders: [{ uri: rootUri, name: basename(this.root) }],
      capabilities: {
        window: { workDoneProgress: true },
        textDocument: {
          publishDiagnostics: { versionSupport: true, relatedInformation: true },
          codeAction: {
            codeActionLiteralSupport: { codeActionKind: { valueSet: [] } },
            dataSupport: true,
            resolveSupport: { properties: ['edit'] },
          },
        },
      },
    });
    await this.connection.sendNotification('initialized', {});
    const text = readFileSync(this.file, 'utf8');
    await this.notifyAndWait('textDocument/didOpen', {
      textDocument: { uri: this.uri, languageId: 'rust', version: this.version, text },
    });
  }

  /** Resolves with the milliseconds until the diagnostics of the new version arrive. */
  async press({ start, end, text }: Keystroke): Promise<number> {
    const sent = performance.now();
    await this.notifyAndWait('textDocument/didChange', {
      textDocument: { uri: this.uri, version: ++this.version },
      contentChanges: [{ range: { start, end }, text }],
    });
    return performance.now() - sent;
  }

  /** Resolves with the milliseconds until the code actions of the first line arrive; with `only`, also the first one's edit. */
  async askForActions(only?: string[]): Promise<number> {
    const range = { start: { line: 0, character: 0 }, end: { line: 1, character: 0 } };
    const sent = performance.now();
    const actions = await this.connection.sendRequest<CodeAction[]>('textDocument/codeAction', {
      textDocument: { uri: this.uri },
      range,
      context: { diagnostics: [], only },
    });
    if (actions.length === 0) throw new Error(`the server offered no code action in ${this.file}`);
    if (only && !actions[0].edit) await this.connection.sendRequest('codeAction/resolve', actions[0]);
    return performance.now() - sent;
  }

  untilScanIs(state: 'begun' | 'done'): Promise<void> {
    return this.until(`the scan is ${state}`, () =>
      state === 'done' ? this.scan === state : this.scan !== 'not begun',
    );
  }

  async residentMegabytes(): Promise<number> {
    const { stdout } = await runOrThrow('ps', ['-o', 'rss=', '-p', String(this.server.pid)], this.root);
    return (Number(stdout) * 1024) / 1e6;
  }

  /** Only Linux keeps a process's peak. */
  peakMegabytes(): number {
    const status = process.platform === 'linux' ? readFileSync(`/proc/${this.server.pid}/status`, 'utf8') : '';
    return (Number(/^VmHWM:\s*(\d+)/m.exec(status)?.[1]) * 1024) / 1e6;
  }

  /** Waits for the process to be gone, so that it takes no time from the next one. */
  async close(): Promise<void> {
    this.server.kill('SIGKILL');
    await this.until('the server is gone', () => this.failure !== undefined);
  }

  private async notifyAndWait(method: string, params: object): Promise<void> {
    await this.connection.sendNotification(method, params);
    await this.until(`version ${this.version} has diagnostics`, () => this.publishedVersion === this.version);
  }

  private until(what: string, holds: () => boolean): Promise<void> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(new Error(`timed out waiting until ${what}`)), PATIENCE_MS);
      this.onChange = () => {
        if (holds()) resolve();
        else if (this.failure) reject(new Error(`${this.failure} before ${what}`));
        else return;
        clearTimeout(timer);
      };
      this.onChange();
    });
  }
}

/** The server has an empty cache unless one is named. `use` gets the milliseconds from its start to the first diagnostics. */
export function withSession<T>(
  root: string,
  file: string,
  use: (session: Session, startMs: number) => Promise<T>,
  cache?: string,
): Promise<T> {
  return withScratch(async (empty) => {
    const began = performance.now();
    const session = new Session(root, file, cache ?? empty);
    try {
      await session.open();
      return await use(session, performance.now() - began);
    } finally {
      await session.close();
    }
  });
}
