import { DAY } from "@/lib/base/clock";
import type { ShipmentStatus } from "./shipments";

export const SILENT_AFTER_DAYS = 3;

/** More news is due. `cleared` is not among them, because it is the last that a customs service reports. */
export const UNDER_WAY: readonly ShipmentStatus[] = [
  "pending",
  "picked_up",
  "in_transit",
  "out_for_delivery",
  "ready_for_pickup",
  "held",
];

export const silentBeforeMs = (now: Date): number => now.getTime() - SILENT_AFTER_DAYS * DAY;

export const isSilent = ({ status, latestMs }: { status: ShipmentStatus; latestMs: number }, now: Date): boolean =>
  UNDER_WAY.includes(status) && latestMs < silentBeforeMs(now);
