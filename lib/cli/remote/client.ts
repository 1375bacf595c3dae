import type { Command } from "commander";
import { SECOND } from "@/lib/base/clock";
import { AppError, ERROR_STATUS, messageOf, type ErrorCode } from "@/lib/base/errors";
import { escapeForTerminal } from "../output";

type Fields = Record<string, unknown>;

/** A client for a hub's API. It throws `unavailable` or `rate_limited` when a retry may help. */
export interface Client {
  origin: string;
  apiKey: string;
  get<Result>(route: string, query?: Fields): Promise<Result>;
  post<Result>(route: string, body: Fields, signal?: AbortSignal): Promise<Result>;
  /** The current time on the hub's clock, estimated from the `Date` header of its latest response. */
  now(): number;
}

/** These timeouts end a connection that died silently, as happens when a laptop changes networks. */
const HEADERS_TIMEOUT_MS = 20 * SECOND;
const BODY_TIMEOUT_MS = 300 * SECOND;

function toAppError(origin: string, { status, headers }: Response, body: unknown): AppError {
  const { code, message, field } =
    (body as { error?: { code?: string; message?: string; field?: string } } | undefined)?.error ?? {};
  if (code === "forbidden") {
    return new AppError(code, "This API key is read-only, and the command needs one with full access.");
  }
  if (code && message && Object.hasOwn(ERROR_STATUS, code))
    return new AppError(code as ErrorCode, escapeForTerminal(message), field);
  if (status >= 500 || status === 408 || status === 429) {
    return new AppError("unavailable", `The hub at ${origin} responded with status ${status}.`);
  }
  const location = headers.get("location");
  const what = location
    ? `redirects to ${escapeForTerminal(location)}`
    : `does not respond like a Hookyard hub (${status})`;
  // This is retryable: it can also come from a proxy whose hub is restarting, or from a captive portal.
  return new AppError("unavailable", `${origin} ${what}. Check --url or HOOKYARD_URL.`);
}

function tryParseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function settingsOf(command: Command): { origin: string; apiKey: string } {
  const { url, apiKey = "" } = command.opts<{ url: string; apiKey?: string }>();
  if (!/^https?:\/\/[^/]/i.test(url) || !URL.canParse(url)) {
    command.error("error: --url or HOOKYARD_URL must be a full address, such as https://hooks.example.com");
  }
  if (!/^[!-~]+$/.test(apiKey.trim())) {
    command.error("error: set HOOKYARD_API_KEY or --api-key to an API key, from the team's settings");
  }
  return { origin: new URL(url).origin, apiKey: apiKey.trim() };
}

export function connect(command: Command): Client {
  const { origin, apiKey } = settingsOf(command);
  let clockOffsetMs = 0;

  async function request(route: string, init: RequestInit) {
    const controller = new AbortController();
    const abortAfter = (ms: number) => setTimeout(() => controller.abort(new Error("the request timed out")), ms);
    const stop = () => controller.abort();
    init.signal?.addEventListener("abort", stop);
    let timer = abortAfter(HEADERS_TIMEOUT_MS);
    try {
      const headers = { authorization: `Bearer ${apiKey}`, "content-type": "application/json" };
      const options = { ...init, headers, redirect: "manual", signal: controller.signal } as const;
      const response = await fetch(`${origin}/api/v1${route}`, options);
      clearTimeout(timer);
      timer = abortAfter(BODY_TIMEOUT_MS);
      return { response, body: tryParseJson(await response.text()) };
    } catch (error) {
      throw new AppError("unavailable", `Cannot reach the hub at ${origin}: ${escapeForTerminal(messageOf(error))}.`);
    } finally {
      clearTimeout(timer);
      init.signal?.removeEventListener("abort", stop);
    }
  }

  async function call<Result>(route: string, init: RequestInit = {}): Promise<Result> {
    const { response, body } = await request(route, init);
    if (!response.ok || (body === undefined && response.status !== 204)) throw toAppError(origin, response, body);
    clockOffsetMs = Date.parse(response.headers.get("date") ?? "") - Date.now() || 0;
    return body as Result;
  }

  return {
    origin,
    apiKey,
    get(route, query = {}) {
      const given = Object.entries(query).flatMap(([name, value]) => (value == null ? [] : [[name, String(value)]]));
      return call(`${route}?${new URLSearchParams(given)}`);
    },
    post: (route, body, signal) => call(route, { method: "POST", body: JSON.stringify(body), signal }),
    now: () => Date.now() + clockOffsetMs,
  };
}
