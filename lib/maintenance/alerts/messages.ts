import { ALERT_RULES, STORAGE_REMEDY, type AlertKind } from "@/lib/domain/alerts";
import { findProvider } from "@/lib/providers";
import type { AlertToEnd, AlertToStart } from "./changes";

const { burstRejections, burstMinutes, burstQuietMinutes, deadLettersQuietMinutes } = ALERT_RULES;

function stopsSending(providerId: string | null): string {
  const provider = findProvider(providerId ?? "");
  return provider?.stopsSending ? ` ${provider.name} stops sending after repeated failures.` : "";
}

export function startMessage(
  kind: AlertKind,
  { subjectName: name, detail }: AlertToStart,
): { title: string; detail: string } {
  switch (kind) {
    case "destination_suspended":
      return {
        title: `${name} is suspended`,
        detail: `${detail} Its deliveries wait until it responds successfully again.`,
      };
    case "destination_disabled":
      return { title: `${name} is disabled`, detail: `${detail} Its deliveries wait until someone resumes it.` };
    case "dead_letters":
      return {
        title: `${name} has dead letters`,
        detail: `Deliveries used up their retries, and go out only if resent.${detail ? ` The last error: ${detail}` : ""}`,
      };
    case "rejection_burst":
      return {
        title: `${name} is rejecting requests`,
        detail: `${burstRejections} or more failed verification within ${burstMinutes} minutes.${stopsSending(detail)}`,
      };
    case "connection_silent":
      return {
        title: `${name} is silent`,
        detail: `No event has come for over ${detail} min. The vendor may have turned the webhook off.`,
      };
    case "storage_near_quota":
      return {
        title: `The storage of ${name} is nearly full`,
        detail: `It is at ${detail}% of its quota. At 100%, new events are refused. ${STORAGE_REMEDY}`,
      };
    case "storage_full":
      return { title: `The storage of ${name} is full`, detail: `New events are being refused. ${STORAGE_REMEDY}` };
  }
}

export function endMessage(kind: AlertKind, { deleted, status, silenceLimitRemoved }: AlertToEnd): string {
  if (deleted) return "It was deleted.";
  switch (kind) {
    case "destination_suspended":
    case "destination_disabled":
      return status === "active"
        ? "It is active again, and its waiting deliveries are being sent."
        : `It is now ${status}.`;
    case "dead_letters":
      return `There are no dead letters from the last ${deadLettersQuietMinutes} minutes. Older ones stay until they are resent.`;
    case "rejection_burst":
      return `There are no rejections from the last ${burstQuietMinutes} minutes.`;
    case "connection_silent":
      return silenceLimitRemoved
        ? "Its silence alert was turned off."
        : "Its latest event is now within its silence limit.";
    case "storage_near_quota":
      return `Storage is below ${ALERT_RULES.storageEndsPercent}% of the quota.`;
    case "storage_full":
      return "Storage is below the quota again, and new events are accepted.";
  }
}
