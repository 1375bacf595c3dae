import { SECOND } from "@/lib/base/clock";
import { KIB } from "@/lib/base/limits";
import { storable } from "@/lib/base/text";
import { createOutbound } from "@/lib/net/outbound";
import type { Next } from "@/lib/services/listeners/next";

export type Delivery = NonNullable<Next["delivery"]>;

/** The local server's response, in the form in which it is reported to the hub. */
export interface LocalResponse {
  durationMs: number;
  statusCode?: number;
  headers?: Record<string, string>;
  body?: string;
  error?: string;
}

/**
 * The same HTTP client as for real deliveries, so that the request is identical on the wire. Private addresses are
 * allowed (no SSRF check), because the user chooses the address on their own machine.
 */
const outbound = createOutbound({ allowPrivate: ["0.0.0.0/0", "::/0"] });

let stopped = false;

export function stopForwarding(): void {
  stopped = true;
  void outbound.close();
}

/** Sends a delivery to the local server. Returns undefined if `stopForwarding` interrupted it. */
export async function forward(url: string, delivery: Delivery): Promise<LocalResponse | undefined> {
  const started = performance.now();
  const result = await outbound.post({
    url,
    headers: delivery.headers,
    body: Buffer.from(delivery.body, "base64"),
    timeoutMs: delivery.timeoutSeconds * SECOND,
    maxResponseBytes: 16 * KIB,
  });
  if (stopped) return undefined;
  const durationMs = Math.round(performance.now() - started);
  if ("error" in result) return { durationMs, error: storable(result.error, KIB) };
  return { durationMs, statusCode: result.statusCode, headers: result.headers, body: storable(result.body.toString()) };
}

/** Whether the connection was refused, as while a development server restarts. The server never saw the request. */
export const wasRefused = ({ error }: LocalResponse): boolean => error?.endsWith("refused the connection.") ?? false;
