import { Inngest } from "inngest";
import { serve } from "inngest/edge";
import { SECOND } from "@/lib/base/clock";
import { createFunctions, type FunctionParts } from "./functions";
import type { Message } from "./messages";

const PATH = "/api/inngest";

/** The SDK sets no time limit of its own. */
const CALL_TIMEOUT_MS = 5 * SECOND;
const MESSAGES_PER_CALL = 500;

export interface InngestClient {
  serve(request: Request): Promise<Response>;
  send(messages: Message[]): Promise<void>;
  /** Registers the hub's functions, and the URL that serves them, with the Inngest server. */
  register(): Promise<void>;
}

/** Wraps the Inngest SDK, which reads its own `INNGEST_*` settings from the environment. */
export function createInngestClient(parts: Omit<FunctionParts, "send">): InngestClient {
  const { deps } = parts;
  const client = new Inngest({
    id: "hookyard",
    logger: deps.log.child({ part: "inngest" }),
    fetch: (input, init) => fetch(input, { ...init, signal: AbortSignal.timeout(CALL_TIMEOUT_MS) }),
  });
  async function send(messages: Message[]): Promise<void> {
    for (let at = 0; at < messages.length; at += MESSAGES_PER_CALL)
      await client.send(messages.slice(at, at + MESSAGES_PER_CALL));
  }
  const functions = Object.values(createFunctions(client, { ...parts, send }));
  const serveOrigin = deps.settings.INNGEST_SERVE_ORIGIN ?? deps.settings.APP_URL;
  const options = { client, functions, serveOrigin, servePath: PATH };
  const inProcess = serve({ ...options, enableUnauthedSync: true });
  return {
    serve: serve({ ...options, enableUnauthedSync: false }),
    send,
    async register() {
      const url = new URL(PATH, serveOrigin);
      const response = await inProcess(new Request(url, { method: "PUT", headers: { host: url.host } }));
      if (!response.ok) throw new Error(`Inngest refused to register the hub's functions: ${await response.text()}`);
    },
  };
}
