import { z } from "zod";
import { SECOND } from "@/lib/base/clock";
import { Payload } from "@/lib/base/payload";
import { storable } from "@/lib/base/text";
import { describeEvent } from "@/lib/channels";
import { inertMessage } from "@/lib/channels/inert";
import { EVENT_KINDS, getsSignedEvent } from "@/lib/domain/enums";
import type { EventView } from "@/lib/rules/event-view";
import { comparisonsIn, whySkipped } from "@/lib/rules/filter";
import { toUnified } from "@/lib/rules/unified";
import type { TeamContext } from "../context";
import { findDestination } from "../destinations/read";
import { idInput } from "../input";
import { enforceRateLimit } from "../rate-limit";
import { service } from "../service";
import { checkFormat, checkTransform } from "./check";
import { connectionIdsInput } from "./create";
import { routeInput, type RouteInput } from "./fields";
import { recentEvents } from "./recent-events";
import { suggestFrom, suggestionsView } from "./suggestions";

const PREVIEW_RATE_LIMIT = { count: 120, seconds: 60 };
const MAX_BODY_LENGTH = 4000;
/**
 * Limits the time for all of a preview's transforms. One that loops forever would otherwise use its whole time limit on
 * every event.
 */
const TRANSFORM_BUDGET_MS = 3 * SECOND;

const resultView = z.object({
  outcome: z.enum(["sent", "skipped", "failed", "untried"]).describe("`untried` when the transform was too slow."),
  reason: z.string().optional().describe("Why the event would not be sent."),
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
  ...suggestionsView.shape,
});

export type Preview = z.output<typeof previewView>;
type Result = z.output<typeof resultView>;

function messageAbout(event: EventView): string {
  const { title, facts } = inertMessage(describeEvent(event, ""));
  return [title, ...facts.map((fact) => fact.join(": "))].join("\n");
}

/** Builds the body that an attempt would send: applies the format, then the transform. */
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

/** Shows what a route with these rules would do with its connections' latest events. Nothing is saved or sent. */
export const previewRoute = service({
  role: "member",
  input: z.strictObject({
    connectionIds: connectionIdsInput,
    destinationId: idInput
      .optional()
      .describe("If this destination is a channel, `body` is the text of the message that it would get."),
    ...routeInput.shape,
  }),
  async run(context, { connectionIds, destinationId, ...rules }): Promise<Preview> {
    const { db, hub, teamId } = context;
    const { type } = destinationId === undefined ? { type: "http" } : await findDestination(db, destinationId);
    checkFormat(rules, { type });
    await enforceRateLimit(hub, `preview:${teamId}`, PREVIEW_RATE_LIMIT, "previews from this team");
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
    const usedPaths = comparisonsIn(rules.filter ?? []).map(({ path }) => path);
    return { data, ...suggestFrom(events, usedPaths) };
  },
});
