import { DAY } from "@/lib/base/clock";
import type { ShipmentStatus } from "./shipments";

export const SILENT_AFTER_DAYS = 3;

/**
 * The statuses after which another update is expected. `cleared` is not one, because it is the last status that a
 * customs service reports.
 */
export const IN_PROGRESS_STATUSES: readonly ShipmentStatus[] = [
  "pending",
  "picked_up",
  "in_transit",
  "out_for_delivery",
  "ready_for_pickup",
  "held",
];

export const silentBeforeMs = (now: Date): number => now.getTime() - SILENT_AFTER_DAYS * DAY;

/** Whether a shipment that is still in progress has had no update for `SILENT_AFTER_DAYS`. */
export const isSilent = ({ status, latestMs }: { status: ShipmentStatus; latestMs: number }, now: Date): boolean =>
  IN_PROGRESS_STATUSES.includes(status) && latestMs < silentBeforeMs(now);
