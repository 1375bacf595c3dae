import { z } from "zod";
import { SECOND } from "@/lib/base/clock";
import { Payload } from "@/lib/base/payload";
import { storable } from "@/lib/base/text";
import { describeEvent } from "@/lib/channels";
import { inertMessage } from "@/lib/channels/inert";
import { EVENT_KINDS, getsSignedEvent } from "@/lib/domain/enums";
import type { EventView } from "@/lib/rules/event-view";
import { whySkipped } from "@/lib/rules/filter";
import { toUnified } from "@/lib/rules/unified";
import type { TeamContext } from "../context";
import { findDestination } from "../destinations/find";
import { spend } from "../destinations/spend";
import { idInput } from "../input";
import { service } from "../service";
import { checkFormat, checkTransform } from "./check";
import { connectionIdsInput } from "./create";
import { routeInput, type RouteInput } from "./fields";
import { suggestPaths } from "./paths";
import { recentEvents } from "./recent-events";

const PREVIEWS = { count: 120, seconds: 60 };
const MAX_BODY_LENGTH = 4000;
/** A transform that never ends would otherwise use up its time limit once for each event. */
const TRANSFORM_BUDGET_MS = 3 * SECOND;

const resultView = z.object({
  outcome: z.enum(["sent", "skipped", "failed", "untried"]).describe("`untried` when the transform was too slow."),
  reason: z.string().optional().describe("Why it would not be sent."),
  body: z.string().optional().describe(`What would be sent, cut to ${MAX_BODY_LENGTH} characters.`),
});

export const previewView = z.object({
  data: z.array(
    z.object({
      eventId: z.string(),
      connectionId: z.string().nullable(),
      type: z.string(),
      kind: z.enum(EVENT_KINDS),
      receivedAt: z.date(),
      ...resultView.shape,
    }),
  ),
  paths: z.array(z.string()).describe("Some of the paths that their bodies have, for writing a filter."),
});

export type Preview = z.output<typeof previewView>;
type Result = z.output<typeof resultView>;

function messageAbout(event: EventView): string {
  const { title, facts } = inertMessage(describeEvent(event, ""));
  return [title, ...facts.map((fact) => fact.join(": "))].join("\n");
}

/** The steps of an attempt, up to its body. */
async function bodyFor(
  { hub, teamId }: TeamContext,
  rules: RouteInput,
  event: EventView,
  type: string,
): Promise<Result> {
  const unified = rules.format === "unified" && toUnified(event, hub.settings.APP_URL);
  let payload = unified ? new Payload(unified.body, unified.contentType) : event.payload;
  if (rules.transform != null) {
    const result = await hub.transformer.run(teamId, rules.transform, { ...event, payload });
    if ("error" in result) return { outcome: "failed", reason: result.error };
    if ("skipped" in result) return { outcome: "skipped", reason: "The transform returned null." };
    payload = new Payload(result.body, "application/json");
  }
  const body = getsSignedEvent(type) ? payload.text : messageAbout({ ...event, payload });
  return { outcome: "sent", body: storable(body, MAX_BODY_LENGTH) };
}

/** What a route with these rules would do with its connections' latest events. Nothing is saved or sent. */
export const previewRoute = service({
  role: "member",
  input: z.strictObject({
    connectionIds: connectionIdsInput,
    destinationId: idInput.optional().describe("For a channel, `body` is then the text of its message."),
    ...routeInput.shape,
  }),
  async run(context, { connectionIds, destinationId, ...rules }): Promise<Preview> {
    const { db, hub, teamId } = context;
    const { type } = destinationId === undefined ? { type: "http" } : await findDestination(db, destinationId);
    checkFormat(rules, { type });
    await spend(hub, `preview:${teamId}`, PREVIEWS, "previews from this team");
    const events = await recentEvents(db, connectionIds);
    await checkTransform(context, rules.transform);
    const deadline = hub.clock().getTime() + TRANSFORM_BUDGET_MS;

    async function resultOf(event: EventView): Promise<Result> {
      if (rules.synchronous && event.kind === "webhook") {
        return { outcome: "skipped", reason: "A synchronous route takes only the hooks that the vendor waits for." };
      }
      const reason = whySkipped({ eventTypes: rules.eventTypes ?? null, filter: rules.filter ?? null }, event);
      if (reason !== undefined) return { outcome: "skipped", reason };
      if (rules.transform != null && hub.clock().getTime() > deadline) {
        return {
          outcome: "untried",
          reason: "The transform used up the preview's time on the events before this one.",
        };
      }
      return bodyFor(context, rules, event, type);
    }

    const data: Preview["data"] = [];
    for (const event of events) {
      const { id: eventId, connectionId, kind, receivedAt } = event;
      data.push({ eventId, connectionId, type: event.type, kind, receivedAt, ...(await resultOf(event)) });
    }
    return { data, paths: suggestPaths(events) };
  },
});
