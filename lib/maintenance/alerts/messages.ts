import { ALERT_RULES, STORAGE_REMEDY, type AlertKind } from "@/lib/domain/alerts";
import { findProvider } from "@/lib/providers";
import type { Ending, Starting } from "./changes";

const { burstRejections, burstMinutes, burstQuietMinutes, deadLettersQuietMinutes } = ALERT_RULES;

function stopsSending(providerId: string | null): string {
  const provider = findProvider(providerId ?? "");
  return provider?.stopsSending ? ` ${provider.name} stops sending after repeated failures.` : "";
}

export function startWords(kind: AlertKind, { subjectName: name, fact }: Starting): { title: string; detail: string } {
  switch (kind) {
    case "destination_suspended":
      return { title: `${name} is suspended`, detail: `${fact} Its deliveries wait until it answers again.` };
    case "destination_disabled":
      return { title: `${name} is disabled`, detail: `${fact} Its deliveries wait until someone resumes it.` };
    case "dead_letters":
      return {
        title: `${name} has dead letters`,
        detail: `Deliveries used up their retries, and go out only if resent.${fact ? ` The last error: ${fact}` : ""}`,
      };
    case "rejection_burst":
      return {
        title: `${name} is rejecting requests`,
        detail: `${burstRejections} or more failed verification within ${burstMinutes} minutes.${stopsSending(fact)}`,
      };
    case "connection_silent":
      return {
        title: `${name} is silent`,
        detail: `No event has come for over ${fact} min. The vendor may have turned the webhook off.`,
      };
    case "storage_near_quota":
      return {
        title: `The storage of ${name} is nearly full`,
        detail: `It is at ${fact}% of its quota. At 100%, new events are refused. ${STORAGE_REMEDY}`,
      };
    case "storage_full":
      return { title: `The storage of ${name} is full`, detail: `New events are being refused. ${STORAGE_REMEDY}` };
  }
}

export function outcomeOf(kind: AlertKind, { deleted, status, unwatched }: Ending): string {
  if (deleted) return "It was deleted.";
  switch (kind) {
    case "destination_suspended":
    case "destination_disabled":
      return status === "active" ? "It is active again, and what waited is going out." : `It is now ${status}.`;
    case "dead_letters":
      return `No dead letter of the last ${deadLettersQuietMinutes} minutes is left. Older ones stay until resent.`;
    case "rejection_burst":
      return `No rejection of the last ${burstQuietMinutes} minutes is left.`;
    case "connection_silent":
      return unwatched ? "Its limit on silence was taken away." : "Its last event is within its limit again.";
    case "storage_near_quota":
      return `Storage is below ${ALERT_RULES.storageEndsPercent}% of the quota.`;
    case "storage_full":
      return "There is room again, and events are accepted.";
  }
}
