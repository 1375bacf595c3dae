import { z } from "zod";
import { SECOND } from "@/lib/base/clock";
import { storable } from "@/lib/base/text";
import { unsealDestination } from "@/lib/delivery/unseal-destination";
import { EVENT_KINDS } from "@/lib/domain/enums";
import type { EventView } from "@/lib/rules/event-view";
import { comparisonsIn, whySkipped } from "@/lib/rules/filter";
import { orderValuesOf } from "@/lib/rules/order-key";
import { findDestination } from "../destinations/read";
import { idInput } from "../input";
import { enforceRateLimit } from "../rate-limit";
import { service } from "../service";
import { checkFormat, checkTransform } from "./check";
import { connectionIdsInput } from "./create";
import { checkPacing, routeInput, type RouteInput } from "./fields";
import { MAX_BODY_LENGTH, previewRequest, requestPreviewView, UNCHOSEN_TARGET } from "./preview-request";
import { recentEvents } from "./recent-events";
import { suggestFrom, suggestionsView } from "./suggestions";

const PREVIEW_RATE_LIMIT = { count: 120, seconds: 60 };
const MAX_ORDER_VALUE_LENGTH = 200;
/**
 * Limits the time for all of a preview's transforms. One that loops forever would otherwise use its whole time limit on
 * every event.
 */
const TRANSFORM_BUDGET_MS = 3 * SECOND;

const resultView = requestPreviewView.extend({
  orderValue: z
    .string()
    .nullable()
    .optional()
    .describe(
      `The value at \`orderKey\`, cut to ${MAX_ORDER_VALUE_LENGTH} characters. If it is null, the event has none, and would not be kept in order.`,
    ),
  delaySeconds: z.number().optional().describe("How long the delivery would wait before its first attempt."),
});

export const previewView = z.object({
  data: z.array(
    z.object({
      eventId: z.string(),
      connectionId: z.string().nullable(),
      type: z.string(),
      kind: z.enum(EVENT_KINDS),
      receivedAt: z.date(),
      received: z
        .string()
        .optional()
        .describe(`The body of the event that \`eventId\` names, cut to ${MAX_BODY_LENGTH} characters.`),
      ...resultView.shape,
    }),
  ),
  ...suggestionsView.shape,
});

export type Preview = z.output<typeof previewView>;
type Result = z.output<typeof resultView>;

function pacingOf(
  { orderKey, delaySeconds }: RouteInput,
  event: EventView,
): Pick<Result, "orderValue" | "delaySeconds"> {
  const delay = delaySeconds ? { delaySeconds } : {};
  if (!orderKey) return delay;
  const values = orderValuesOf(orderKey, event);
  return { ...delay, orderValue: values.length > 0 ? storable(values.join(", "), MAX_ORDER_VALUE_LENGTH) : null };
}

/** Shows what a route with these rules would do with its connections' latest events. Nothing is saved or sent. */
export const previewRoute = service({
  role: "member",
  changesNoSettings: true,
  input: z.strictObject({
    connectionIds: connectionIdsInput,
    destinationId: idInput
      .optional()
      .describe("The destination to build the requests for. For a channel, `body` is the text of its message."),
    eventId: idInput.optional().describe("An event of these connections to try first, however old it is."),
    ...routeInput.shape,
  }),
  async run(context, { connectionIds, destinationId, eventId: chosenId, ...rules }): Promise<Preview> {
    const { db, hub, teamId } = context;
    const row = destinationId === undefined ? undefined : await findDestination(db, destinationId);
    const target = row ? { ...unsealDestination(hub, row), type: row.type } : UNCHOSEN_TARGET;
    checkFormat(rules, target);
    checkPacing(rules);
    await enforceRateLimit(hub, `preview:${teamId}`, PREVIEW_RATE_LIMIT, "previews from this team");
    const events = await recentEvents(db, connectionIds, chosenId);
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
      const result = await previewRequest(hub, target, rules, event);
      return result.outcome === "sent" ? { ...result, ...pacingOf(rules, event) } : result;
    }

    const data: Preview["data"] = [];
    for (const event of events) {
      const { id: eventId, connectionId, kind, receivedAt } = event;
      const received = eventId === chosenId ? storable(event.payload.text, MAX_BODY_LENGTH) : undefined;
      data.push({
        eventId,
        connectionId,
        type: event.type,
        kind,
        receivedAt,
        ...(received !== undefined && { received }),
        ...(await resultOf(event)),
      });
    }
    const usedPaths = comparisonsIn(rules.filter ?? []).map(({ path }) => path);
    if (rules.orderKey) usedPaths.push(rules.orderKey);
    return { data, ...suggestFrom(events, usedPaths) };
  },
});
