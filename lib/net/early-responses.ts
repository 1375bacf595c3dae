import type { Socket } from "node:net";

// A server may respond before it has read the whole request. Undici loses two kinds of such responses and has no option
// for either, so they are handled on the socket below it.

type Done = (error?: Error | null) => void;

/** `HTTP/1.1 200` has this many characters. */
const STATUS_LENGTH = 12;
const INTERIM_STATUS = /^HTTP\/1\.\d 1\d\d$/;
const END_OF_HEADERS = /\n\r?\n$/;
const DIGIT_TWO = "2".charCodeAt(0);

/** After a write fails, a response that has already arrived gets this long to be read. */
const LAST_READ_MS = 100;

/**
 * Undici closes the connection on a `100 Continue`, but reads past every other interim response. So this changes that
 * status to 102 as the bytes arrive. It looks at nothing after the status of the final response.
 */
class InterimResponses {
  /** The start of the response that is arriving. It is undefined once the final response has begun. */
  #status: string | undefined;
  #lastCharacters = "";

  expectResponse(): void {
    this.#status = "";
  }

  rewrite(chunk: Buffer): void {
    for (let index = 0; index < chunk.length && this.#status !== undefined; index++) {
      const character = String.fromCharCode(chunk[index]!);
      this.#lastCharacters = this.#lastCharacters.slice(-2) + character;
      if (this.#status.length === STATUS_LENGTH) {
        if (END_OF_HEADERS.test(this.#lastCharacters)) this.#status = "";
        continue;
      }
      this.#status += character;
      if (this.#status.length < STATUS_LENGTH) continue;
      if (!INTERIM_STATUS.test(this.#status)) this.#status = undefined;
      else if (this.#status.endsWith("100")) chunk[index] = DIGIT_TWO;
    }
  }
}

/**
 * Makes a connection read past a `100 Continue` that was not requested, and read a response such as 413 from a server
 * that closed the connection while the body was going out. Node would otherwise discard that response together with
 * the socket, as soon as the write failed. Each request must be written in one piece, as undici does with a buffer.
 */
export function acceptEarlyResponses(socket: Socket): void {
  const interim = new InterimResponses();
  const write = socket._write.bind(socket);
  const writev = socket._writev!.bind(socket);
  const push = socket.push.bind(socket);

  function startRequest(done: Done): Done {
    interim.expectResponse();
    return (error) => (error ? void setTimeout(done, LAST_READ_MS, error) : done());
  }

  socket._write = (chunk, encoding, done) => write(chunk, encoding, startRequest(done));
  socket._writev = (chunks, done) => writev(chunks, startRequest(done));
  socket.push = (chunk: Buffer | null) => {
    if (chunk) interim.rewrite(chunk);
    return push(chunk);
  };
}
