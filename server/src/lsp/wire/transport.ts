import { PassThrough } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import {
  AbstractMessageReader,
  createConnection,
  ErrorCodes,
  Message,
  PublishDiagnosticsNotification,
  StreamMessageReader,
  StreamMessageWriter,
  type Connection,
  type DataCallback,
  type Disposable,
  type NotificationMessage,
  type ResponseMessage,
} from 'vscode-languageserver/node';
import { isRecord, parameterProblem } from './parameters';

const EXIT: NotificationMessage = { jsonrpc: '2.0', method: 'exit' };
const EXIT_FRAME = `Content-Length: ${JSON.stringify(EXIT).length}\r\n\r\n${JSON.stringify(EXIT)}`;
const EXIT_GRACE_MS = 2000;

/** Leaves the JSON to `Transport`, which answers a message that has none. */
const AS_TEXT = {
  name: 'application/json',
  decode: async (bytes: Uint8Array): Promise<Message> => Buffer.from(bytes).toString() as unknown as Message,
};

interface Refusal {
  code: number;
  message: string;
}

const isNotified = (message: Message, method: string): boolean =>
  Message.isNotification(message) && message.method === method;

/**
 * Parameters that are JSON already. While a scan publishes libc's 63,000 diagnostics, this halves the time of the thread
 * that answers keystrokes: 0.44 s of CPU, against 0.89 s with the library's encoder.
 */
class Spelled {
  constructor(readonly json: string) {}
}

function encode(message: Message): Promise<Uint8Array> {
  const { params, ...head } = message as NotificationMessage;
  const json =
    params instanceof Spelled
      ? `${JSON.stringify(head).slice(0, -1)},"params":${params.json}}`
      : JSON.stringify(message);
  return Promise.resolve(Buffer.from(json));
}

export function sendSpelledDiagnostics(connection: Connection, uri: string, diagnostics: string): void {
  const params = new Spelled(`{"uri":${JSON.stringify(uri)},"diagnostics":${diagnostics}}`);
  void connection.sendNotification(PublishDiagnosticsNotification.method, params);
}

class Output extends StreamMessageWriter {
  lastWrite: Promise<void> = Promise.resolve();

  constructor() {
    super(process.stdout, { contentTypeEncoder: { name: 'application/json', encode } });
  }

  /** A failed write means that the client is gone, which the stream's error event deals with. */
  override write(message: Message): Promise<void> {
    return (this.lastWrite = super.write(message).catch(() => {}));
  }
}

/**
 * The connection over stdio. It lets through only messages that are well formed and come at a time that the protocol
 * allows, and answers the others with the error that the specification names.
 */
export class Transport extends AbstractMessageReader {
  readonly connection: Connection;
  /** Stops what would outlive the process. */
  beforeExit: () => Promise<void> = async () => {};
  private readonly output = new Output();
  private phase: 'new' | 'running' | 'shut down' = 'new';
  private queuedChanges = 0;

  constructor() {
    super();
    this.connection = createConnection(this, this.output, {
      messageStrategy: {
        handleMessage: (message, handle) => {
          if (isNotified(message, 'textDocument/didChange')) this.queuedChanges--;
          return isNotified(message, EXIT.method) ? this.exit() : handle(message);
        },
      },
    });
  }

  /** Whether a later change has already arrived, which would make a check of the present text useless. */
  get hasQueuedChanges(): boolean {
    return this.queuedChanges > 0;
  }

  listen(deliver: DataCallback): Disposable {
    // The exit waits its turn, so what came before it is still answered.
    const leave = (): void => deliver(EXIT);
    const input = process.stdin.pipe(new PassThrough(), { end: false });
    const reader = new StreamMessageReader(input, { contentTypeDecoder: AS_TEXT });
    // The library would renew this timer for as long as a message is incomplete, and nothing listens to it.
    reader.partialMessageTimeout = 0;
    reader.listen((body) => this.receive(String(body), deliver));
    reader.onError(({ message }) => {
      // After a bad header, nothing tells where the next message starts. Clients restart a server that ends.
      this.answer(null, { code: ErrorCodes.ParseError, message: `The server stops at a bad header: ${message}` });
      leave();
    });
    process.stdin.on('error', leave).on('end', () => {
      input.write(EXIT_FRAME);
      // The input may have ended inside a message.
      setTimeout(leave, EXIT_GRACE_MS);
    });
    process.stdout.on('error', leave);
    process.once('SIGTERM', leave);
    return { dispose: () => process.stdin.destroy() };
  }

  private receive(body: string, deliver: DataCallback): void {
    let message: unknown;
    try {
      message = JSON.parse(body);
    } catch (error) {
      const reason = (error as Error).message;
      return this.answer(null, { code: ErrorCodes.ParseError, message: `A message is not JSON: ${reason}` });
    }
    const { id, method, params } = isRecord(message) ? message : ({} as Record<string, unknown>);
    const usableId = typeof id === 'string' || typeof id === 'number' ? id : null;
    if (isRecord(message) && method === undefined && id !== undefined) {
      // Some clients leave out a null result, and the library would wait for ever.
      return deliver({ result: null, ...message } as ResponseMessage);
    }
    if (typeof method !== 'string' || (id !== undefined && usableId === null)) {
      const reason = 'A message is neither a request, a response nor a notification.';
      return this.answer(usableId, { code: ErrorCodes.InvalidRequest, message: reason });
    }
    const refusal = this.refusalOf(method, params);
    if (!refusal) return deliver(this.admit({ ...(message as NotificationMessage), params: params ?? undefined }));
    if (usableId !== null) this.answer(usableId, refusal);
    else if (this.phase === 'running') this.connection.console.error(refusal.message);
  }

  private admit(message: NotificationMessage): Message {
    if (Message.isRequest(message) && message.method === 'initialize') this.phase = 'running';
    if (Message.isRequest(message) && message.method === 'shutdown') this.phase = 'shut down';
    if (isNotified(message, 'textDocument/didChange')) this.queuedChanges++;
    return message;
  }

  private refusalOf(method: string, params: unknown): Refusal | undefined {
    if (method === EXIT.method) return undefined;
    if (this.phase === 'shut down') return { code: ErrorCodes.InvalidRequest, message: 'The server is shut down.' };
    if (this.phase === 'new' && method !== 'initialize') {
      return { code: ErrorCodes.ServerNotInitialized, message: 'The first request must be initialize.' };
    }
    if (this.phase === 'running' && method === 'initialize') {
      return { code: ErrorCodes.InvalidRequest, message: 'The server is already initialized.' };
    }
    const problem = parameterProblem(method, params);
    return problem ? { code: ErrorCodes.InvalidParams, message: problem } : undefined;
  }

  private answer(id: ResponseMessage['id'], error: Refusal): void {
    void this.output.write({ jsonrpc: '2.0', id, error } as ResponseMessage);
  }

  private async exit(): Promise<void> {
    await Promise.race([this.beforeExit().then(() => this.output.lastWrite), delay(EXIT_GRACE_MS)]);
    process.exit(this.phase === 'shut down' ? 0 : 1);
  }
}
