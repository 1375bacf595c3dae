import { SECOND } from "@/lib/base/clock";
import { KIB } from "@/lib/base/limits";
import { storable } from "@/lib/base/text";
import { createOutbound } from "@/lib/net/outbound";
import type { Next } from "@/lib/services/listeners/next";

export type Delivery = NonNullable<Next["delivery"]>;

/** As the hub takes it back. */
export interface LocalAnswer {
  durationMs: number;
  statusCode?: number;
  headers?: Record<string, string>;
  body?: string;
  error?: string;
}

/** The client of a real delivery, so the request is the same on the wire. Here the user picks the address. */
const outbound = createOutbound({ allowPrivate: ["0.0.0.0/0", "::/0"] });

let stopped = false;

export function stopForwarding(): void {
  stopped = true;
  void outbound.close();
}

/** Undefined when `stopForwarding` cut it short. */
export async function forward(url: string, delivery: Delivery): Promise<LocalAnswer | undefined> {
  const started = performance.now();
  const answer = await outbound.post({
    url,
    headers: delivery.headers,
    body: Buffer.from(delivery.body, "base64"),
    timeoutMs: delivery.timeoutSeconds * SECOND,
    maxResponseBytes: 16 * KIB,
  });
  if (stopped) return undefined;
  const durationMs = Math.round(performance.now() - started);
  if ("error" in answer) return { durationMs, error: storable(answer.error, KIB) };
  return { durationMs, statusCode: answer.statusCode, headers: answer.headers, body: storable(answer.body.toString()) };
}

/** Nothing listens there, as while a development server restarts, so the request was not seen. */
export const wasRefused = ({ error }: LocalAnswer): boolean => error?.endsWith("refused the connection.") ?? false;
