import { z } from "zod";
import { decodeHeaders } from "@/lib/base/payload";
import { storable } from "@/lib/base/text";
import { describeEvent } from "@/lib/channels";
import { inertMessage } from "@/lib/channels/inert";
import { extraPathOf, requestOf, shapeEvent, type HttpRequest, type Shaped } from "@/lib/delivery/request";
import { MASK, storedRequest } from "@/lib/delivery/send";
import type { UnsealedDestination } from "@/lib/delivery/unseal-destination";
import { vendorHeaders } from "@/lib/events/headers";
import type { EventView } from "@/lib/rules/event-view";
import { orderGroupOf } from "@/lib/rules/order-key";
import type { MessagePreview } from "@/lib/transports";
import type { Hub } from "../context";
import type { RouteInput } from "./fields";

export const MAX_BODY_LENGTH = 4000;

export const requestPreviewView = z.object({
  outcome: z.enum(["sent", "skipped", "failed", "untried"]).describe("`untried` when the transform was too slow."),
  reason: z.string().optional().describe("Why the event would not be sent."),
  body: z.string().optional().describe(`What would be sent, cut to ${MAX_BODY_LENGTH} characters.`),
  details: z
    .array(z.object({ label: z.string(), value: z.string() }))
    .optional()
    .describe("Where it would go: the method and URL, the object key, the routing key or the message group."),
  headers: z
    .record(z.string(), z.string())
    .optional()
    .describe("The headers that would be sent. Hookyard's signature and the destination's own headers are masked."),
  warnings: z
    .array(z.string())
    .optional()
    .describe("What the vendor sent or the transform set that would not reach the destination."),
});

type RequestPreview = z.output<typeof requestPreviewView>;

export interface PreviewTarget extends UnsealedDestination {
  type: string;
}

/** Stands in until a destination is chosen. It is an HTTP destination with no URL and no settings. */
export const UNCHOSEN_TARGET: PreviewTarget = {
  ...{ id: "", teamId: "", type: "http", channel: undefined, transport: undefined, oauth: undefined },
  ...{ fields: {}, headers: {}, signingSecrets: [], secrets: [] },
};

function messageAbout(event: EventView): string {
  const { title, facts } = inertMessage(describeEvent(event, ""));
  return [title, ...facts.map((fact) => fact.join(": "))].join("\n");
}

function httpDetails(target: PreviewTarget, event: EventView, shaped: Shaped, { method = "POST", url }: HttpRequest) {
  if (target.type !== "http") return [];
  const details: MessagePreview["details"] = [["Method", method]];
  const path = extraPathOf(target, event, shaped);
  if (url) details.push(["URL", url]);
  else if (path) details.push(["Added to the URL", path]);
  return details;
}

const aboutHeaders = (names: string[], sentence: string): string[] =>
  names.length > 0 ? [`${sentence}: ${names.join(", ")}.`] : [];

/** Names what the transform set to no effect. */
function transformWarnings(target: PreviewTarget, { headers = {}, ignoredHeaders = [], path }: Shaped): string[] {
  const names = Object.keys(headers);
  const replaced = names.filter((name) => Object.hasOwn(target.headers, name));
  return [
    ...aboutHeaders(ignoredHeaders, "A transform cannot set these headers, so they are ignored"),
    ...aboutHeaders(replaced, "The destination's own headers replace these of the transform"),
    ...aboutHeaders(target.channel ? names : [], "This destination gets a message, so these headers are ignored"),
    ...(path && target.type !== "http" ? ["Only an HTTP destination gets a path, so the transform's is ignored."] : []),
  ];
}

/** Builds what a first attempt would send, with the code that attempts use, and describes it. */
export async function previewRequest(
  hub: Hub,
  target: PreviewTarget,
  { format = "raw", transform = null, orderKey = null }: RouteInput,
  event: EventView,
): Promise<RequestPreview> {
  const shaped = await shapeEvent(hub, event, { format, transform });
  if ("error" in shaped) return { outcome: "failed", reason: shaped.error };
  if ("kind" in shaped) return { outcome: "skipped", reason: "The transform returned null." };
  const { payload } = shaped;
  const warnings = transformWarnings(target, shaped);
  const orderGroup = orderGroupOf({ destinationId: target.id, orderKey }, event);
  const request = requestOf(hub, target, event, shaped, { orderGroup }, 1);
  if (target.channel || request.kind === "mail") {
    return { outcome: "sent", body: storable(messageAbout({ ...event, payload }), MAX_BODY_LENGTH), warnings };
  }

  const { details, error }: MessagePreview =
    request.kind === "http"
      ? { details: httpDetails(target, event, shaped, request) }
      : request.transport.preview(request.message, target.fields);
  if (error) return { outcome: "failed", reason: error };
  const { headers } = request.kind === "http" ? request : request.message;
  const dropped = Object.keys(vendorHeaders(event.headers)).filter((name) => !Object.hasOwn(headers, name));
  return {
    outcome: "sent",
    body: storable(payload.text, MAX_BODY_LENGTH),
    details: details.map(([label, value]) => ({ label, value })),
    // A valid signature would let a preview stand in for a delivery that leaves no history.
    headers: { ...decodeHeaders(storedRequest(target, { headers }).requestHeaders), "webhook-signature": MASK },
    warnings: [
      ...warnings,
      ...aboutHeaders(dropped, "The body is not the one that the vendor signed, so these headers are left out"),
    ],
  };
}
