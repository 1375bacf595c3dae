import { textAt } from "@/lib/base/json";
import type { CustomOptions } from "../custom-options";
import type { InboundRequest } from "../types";

/** Where senders usually put an event's type, the likeliest first. */
const TYPE_PATHS = [
  ...["type", "event", "event_type", "eventType", "event_name", "eventName", "topic", "event.type", "event.event_type"],
  ...["meta.event_name", "data.type", "trigger", "triggerName", "kind", "scope", "action"],
];
const TYPE_HEADER = /(?<!content)[-_](event|topic|type|event[-_]?(name|key))$|^(event|topic)$/;
const LABEL = /^[a-z][\w.:/ -]{0,79}$/i;

// A wrong id would drop real events as duplicates, so only names that can mean nothing but the event's own id are taken.
const ID_PATHS = ["event_id", "eventId", "event_uuid", "notification_id"];
const ID_HEADER = /(event|delivery|message)[-_]?(uu)?id$|[-_]delivery$|idempotency/;
/** Unsigned, this names the subscription for many senders. Signed, it is Standard Webhooks' id of the message. */
const SIGNED_ID_HEADER = /^(webhook|svix)-id$/;

type Labels = Pick<CustomOptions, "typePath" | "typeHeader" | "idPath" | "idHeader">;

/** Guesses where a request has its type and its id. `request` must have no credentials among its headers. */
export function likelyLabels({ headers, payload }: InboundRequest, signedText: string): Labels {
  const at = (path: string) => textAt(payload.value, path) ?? "";
  const names = Object.keys(headers);
  const typePath = TYPE_PATHS.find((path) => LABEL.test(at(path)));
  const typeHeader = names.find((name) => TYPE_HEADER.test(name) && LABEL.test(headers[name]!));
  const signedId = names.find(
    (name) => signedText.includes(`{header:${name}}`) && (SIGNED_ID_HEADER.test(name) || ID_HEADER.test(name)),
  );
  const idPath = ID_PATHS.find(at) ?? (/^(evt|event)[_-]/.test(at("id")) ? "id" : undefined);
  return {
    typePath: typePath ?? "type",
    typeHeader: typeHeader ?? "",
    idPath: signedId ? "" : (idPath ?? ""),
    idHeader: signedId ?? (idPath ? undefined : names.find((name) => ID_HEADER.test(name))) ?? "",
  };
}
