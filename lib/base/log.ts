import { pino, type DestinationStream, type Logger } from "pino";
import { messageOf } from "./errors";

export type Log = Logger;

/** Keeps only the message and the stack, because database errors carry query parameters: payloads and secrets. */
function describeError(error: unknown): object {
  const frames = error instanceof Error ? error.stack?.split("\n").filter((line) => /^\s+at /.test(line)) : undefined;
  return { message: messageOf(error), stack: frames?.slice(0, 8).map((line) => line.trim()) };
}

/**
 * Creates a logger that writes JSON lines. Pass an error as `err`. Never log a payload, a secret or a connection's
 * token.
 */
export function createLog(level: string, stream: DestinationStream = process.stderr): Log {
  return pino(
    {
      level,
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: describeError },
    },
    stream,
  );
}
