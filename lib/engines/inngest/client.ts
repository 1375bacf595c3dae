import { Inngest } from "inngest";
import { serve } from "inngest/edge";
import { SECOND } from "@/lib/base/clock";
import { createFunctions, type Parts } from "./functions";
import type { Message } from "./messages";

const PATH = "/api/inngest";

/** The SDK sets no time limit of its own. */
const CALL_TIMEOUT_MS = 5 * SECOND;
const MESSAGES_PER_CALL = 500;

export interface Link {
  serve(request: Request): Promise<Response>;
  send(messages: Message[]): Promise<void>;
  /** Tells the server which functions there are, and where. */
  register(): Promise<void>;
}

/** All that needs the SDK, which reads its own `INNGEST_*` settings. */
export function createLink({ hub, drain }: Omit<Parts, "send">): Link {
  const client = new Inngest({
    id: "hookyard",
    logger: hub.log.child({ part: "inngest" }),
    fetch: (input, init) => fetch(input, { ...init, signal: AbortSignal.timeout(CALL_TIMEOUT_MS) }),
  });
  async function send(messages: Message[]): Promise<void> {
    for (let at = 0; at < messages.length; at += MESSAGES_PER_CALL)
      await client.send(messages.slice(at, at + MESSAGES_PER_CALL));
  }
  const functions = Object.values(createFunctions(client, { hub, drain, send }));
  const serveOrigin = hub.settings.INNGEST_SERVE_ORIGIN ?? hub.settings.APP_URL;
  const options = { client, functions, serveOrigin, servePath: PATH };
  const inProcess = serve({ ...options, enableUnauthedSync: true });
  return {
    serve: serve({ ...options, enableUnauthedSync: false }),
    send,
    async register() {
      const url = new URL(PATH, serveOrigin);
      const answer = await inProcess(new Request(url, { method: "PUT", headers: { host: url.host } }));
      if (!answer.ok) throw new Error(`Inngest did not take the functions: ${await answer.text()}`);
    },
  };
}
