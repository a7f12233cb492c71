const HEADER_END = '\r\n\r\n';
const CONTENT_LENGTH = /content-length:[ \t]*(\d+)[ \t]*(?:\r\n|$)(?![^]*content-length:)/i;
/** Far above any real message, and below what a string can hold. */
const LONGEST_BODY = 256 * 1024 * 1024;
const LONGEST_HEADER = 8 * 1024;

/**
 * Cuts a byte stream into the bodies of LSP messages. The library's reader never finds its way back after one bad
 * header; this one takes up the stream again at the next good one.
 */
export class MessageFramer {
  private chunks: Buffer[] = [];
  private size = 0;
  private bodyLength: number | undefined;

  constructor(
    private readonly onBody: (body: string) => void,
    private readonly onFault: (reason: string) => void,
  ) {}

  push(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.size += chunk.length;
    if (this.size < (this.bodyLength ?? 0)) return;
    let rest: Buffer = Buffer.concat(this.chunks);
    for (let used = this.take(rest); used !== undefined; used = this.take(rest)) rest = rest.subarray(used);
    this.chunks = [rest];
    this.size = rest.length;
  }

  /** Takes one header or body off the front and returns its length, if all of it is there. */
  private take(bytes: Buffer): number | undefined {
    const length = this.bodyLength;
    if (length !== undefined) {
      if (bytes.length < length) return undefined;
      this.bodyLength = undefined;
      this.onBody(bytes.toString('utf8', 0, length));
      return length;
    }
    const end = bytes.indexOf(HEADER_END);
    if (end < 0) return bytes.length > LONGEST_HEADER ? bytes.length - LONGEST_HEADER : undefined;
    const header = bytes.toString('latin1', Math.max(0, end - LONGEST_HEADER), end);
    const stated = Number(CONTENT_LENGTH.exec(header)?.[1]);
    if (stated <= LONGEST_BODY) this.bodyLength = stated;
    else this.onFault('its header has no usable Content-Length');
    return end + HEADER_END.length;
  }
}
