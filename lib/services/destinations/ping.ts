import { z } from "zod";
import { AppError } from "@/lib/base/errors";
import { ping } from "@/lib/delivery/ping";
import { audit } from "../audit/record";
import { byId } from "../input";
import { enforceRateLimit } from "../rate-limit";
import { service } from "../service";
import { findDestination } from "./read";

/** A ping bypasses the queue and the destination's own limits, so it has a rate limit of its own. */
const PING_RATE_LIMIT = { count: 30, seconds: 60 };

export const pingView = z.object({
  ok: z.boolean().describe("Whether the destination accepted the ping."),
  statusCode: z.int().nullable().describe("Null when there was no HTTP response."),
  error: z.string().nullable(),
  durationMs: z.number(),
  responseBody: z.string().nullable().describe("The start of the response's body."),
});

export type PingView = z.output<typeof pingView>;

export const pingDestination = service({
  role: "member",
  input: byId,
  async run({ db, hub, teamId, actor }, { id }): Promise<PingView> {
    const { name, type, target, confirmationHash } = await findDestination(db, id);
    if (type === "listener") throw new AppError("conflict", "A listener cannot be pinged. Use `hookyard trigger`.");
    if (confirmationHash !== null) {
      throw new AppError("conflict", `${target} gets nothing until it is confirmed by the link that was mailed to it.`);
    }
    await enforceRateLimit(hub, `ping:${teamId}`, PING_RATE_LIMIT, "test pings from this team");
    await audit(db, actor, "destination.pinged", id, { name });
    return ping(hub, teamId, id);
  },
});
