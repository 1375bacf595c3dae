import { ALERT_RULES, ENGINE_STALL, whyBacklogGrows, type AlertKind } from "@/lib/domain/alerts";
import {
  AT_THE_QUOTA,
  givenUp,
  UNDELIVERED_AT_RISK,
  WHY_REFUSING,
  whyRefused,
  type WhenFull,
} from "@/lib/domain/storage";
import { findProvider } from "@/lib/providers";
import type { AlertToEnd, AlertToStart } from "./changes";

const { burstRejections, burstMinutes, burstQuietMinutes, deadLettersQuietMinutes } = ALERT_RULES;

function stopsSending(providerId: string): string {
  const provider = findProvider(providerId);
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
    case "destination_failing":
      return { title: `${name} is failing`, detail: detail ?? "" };
    case "transform_failing":
      return {
        title: `A transform for ${name} keeps failing`,
        detail: `Events from ${detail} fail in their route's transform, and are not sent. Fix it, and then retry them.`,
      };
    case "backlog_growing":
      return { title: `${name} has a growing backlog`, detail: whyBacklogGrows(detail!) };
    case "engine_stalled":
      return ENGINE_STALL;
    case "dead_letters":
      return {
        title: `${name} has dead letters`,
        detail: `Deliveries used up their retries, and go out only if resent.${detail ? ` The last error: ${detail}` : ""}`,
      };
    case "rejection_burst": {
      const [providerId, onlyJunk] = detail!.split(" ");
      const burst = `${burstRejections} or more failed verification within ${burstMinutes} minutes.`;
      if (!onlyJunk) return { title: `${name} is rejecting requests`, detail: burst + stopsSending(providerId!) };
      return {
        title: `${name} is getting requests with no signature`,
        detail: `${burst} They are junk, unless signing is off at the vendor or a proxy removes the signature.`,
      };
    }
    case "connection_silent":
      return {
        title: `${name} is silent`,
        detail: `No event has come for over ${detail} min. The vendor may have turned the webhook off.`,
      };
    case "connection_refusing":
      return { title: `${name} is refusing requests`, detail: whyRefused(detail) };
    case "storage_near_quota": {
      const [percent, whenFull] = detail!.split(" ");
      return {
        title: `The storage of ${name} is nearly full`,
        detail: `It is at ${percent}% of its quota. ${AT_THE_QUOTA[whenFull as WhenFull]}`,
      };
    }
    case "storage_full":
      return { title: `The storage of ${name} is full`, detail: WHY_REFUSING[detail as WhenFull] };
    case "undelivered_at_risk":
      return {
        title: `${name} may lose undelivered events`,
        detail: `Its storage is at ${detail}% of its quota. ${UNDELIVERED_AT_RISK}`,
      };
    case "undelivered_pruned": {
      const [failed = 0, waiting = 0] = detail!.split(" ").map(Number);
      return { title: `${name} has lost undelivered events`, detail: givenUp(failed, waiting) };
    }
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
    case "destination_failing":
      return status === "active" ? "Few or none of its recent attempts have failed." : `It is now ${status}.`;
    case "transform_failing":
      return "The transform was changed or removed, or few of its recent runs have failed.";
    case "backlog_growing":
      return "Its deliveries are being sent again, or few are left.";
    case "engine_stalled":
      return "Deliveries are being made again, and those that waited are being sent.";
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
      return "There is room again, and new events are accepted.";
    case "undelivered_at_risk":
      return "No undelivered event is at risk of being pruned any more.";
    case "undelivered_pruned":
      return `No undelivered event was removed in the last ${ALERT_RULES.prunedQuietMinutes} minutes. The team's settings show the total.`;
    case "connection_refusing":
      return "It has not refused a request recently.";
  }
}
