import { createRequire } from "node:module";
import { ERROR_STATUS } from "@/lib/base/errors";

const { encodeReply } = createRequire(import.meta.url)("next/dist/compiled/react-server-dom-webpack/client.edge");

export interface Call {
  origin: string;
  /** The team in the path, or in an action's first argument. */
  teamId: string;
  input: object;
  headers: Record<string, string>;
}

/** `outcome` is "ok", or the code of the error. */
export interface CallResult {
  outcome: string;
  text: string;
}

function outcomeOf({ status, headers }: Response): string {
  if (status < 400) return headers.get("location")?.includes("/sign-in") ? "unauthenticated" : "ok";
  return Object.keys(ERROR_STATUS).find((code) => ERROR_STATUS[code] === status) ?? `status ${status}`;
}

async function send(url: string, init: RequestInit): Promise<CallResult> {
  const response = await fetch(url, { ...init, redirect: "manual" });
  return { outcome: outcomeOf(response), text: await response.text() };
}

const fillPath = (path: string, values: object) =>
  path.replace(/\[+\.*(\w+)\]+/g, (_, name) => values[name] ?? "unknown");

/** An input's `query` is added to the URL, for the entry points that require one. */
const queryOf = ({ query }: { query?: string }) => (query ? `?${query}` : "");

export function callEndpoint(name: string, { origin, input, headers }: Call) {
  const [method, path] = name.split(" ");
  const url = `${origin}/api/v1${path.replace(/\{(\w+)\}/g, (_, field) => input[field])}${queryOf(input)}`;
  const body = ["POST", "PATCH"].includes(method) ? JSON.stringify(input) : undefined;
  return send(url, { method, body, headers: { ...headers, "content-type": "application/json" } });
}

export function callHandler(name: string, { origin, teamId, input, headers }: Call) {
  const [method, path] = name.split(" ");
  return send(origin + fillPath(path, { team: teamId, ...input }) + queryOf(input), { method, headers });
}

function argumentsOf(name: string, { teamId, input }: Call): unknown[] {
  if (name.startsWith("/t/[team]")) return [teamId, input];
  if (Array.isArray(input)) return input;
  const form = new FormData();
  for (const [field, value] of Object.entries(input)) form.set(field, value);
  return [form];
}

/**
 * Calls a server action the way a page's script does, with a POST to the page. The result is one row of the React
 * stream in the response.
 */
export async function callAction(name: string, action: { id: string; page: string }, call: Call): Promise<CallResult> {
  const response = await fetch(call.origin + fillPath(action.page, { team: call.teamId }), {
    method: "POST",
    redirect: "manual",
    body: await encodeReply(argumentsOf(name, call)),
    headers: { origin: call.origin, accept: "text/x-component", "next-action": action.id, ...call.headers },
  });
  const text = await response.text();
  const result = /\{"ok":(?:(true),"value"|false,"error":\{"code":"(\w+)")/.exec(text);
  if (result) return { outcome: result[1] ? "ok" : result[2], text };
  return { outcome: response.headers.has("x-action-redirect") ? "ok" : `status ${response.status}`, text };
}
