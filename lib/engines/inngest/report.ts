import type { Outcome } from "@/lib/delivery/outcome";

/** A run lists this many deliveries that succeeded, and as many others. Inngest limits the size of a run's output. */
export const MAX_LISTED = 250;

interface ReportedDelivery {
  deliveryId: string;
  eventId: string | null;
  destinationId: string;
  result: Outcome["result"];
  statusCode?: number;
}

/**
 * The output of a `forward` run, which Inngest stores and shows. It has no error's text, because that can quote a
 * payload or a URL.
 */
export interface RunReport {
  attempts: number;
  /** How many of the attempts ended in each way. */
  results: Partial<Record<Outcome["result"], number>>;
  deliveries: ReportedDelivery[];
  /** How many attempts are counted but not listed. */
  unlisted?: number;
  /** Why the run made no attempt. */
  note?: string;
  /** The id of the run that took over the work, and whose output lists it. */
  handedTo?: string;
}

export const emptyReport = (): RunReport => ({ attempts: 0, results: {}, deliveries: [] });

export function addToReport(report: RunReport, { job, result, attempt }: Outcome): void {
  report.attempts++;
  report.results[result] = (report.results[result] ?? 0) + 1;
  const succeeded = report.results.succeeded ?? 0;
  if ((result === "succeeded" ? succeeded : report.attempts - succeeded) > MAX_LISTED) {
    report.unlisted = (report.unlisted ?? 0) + 1;
    return;
  }
  const { deliveryId, eventId, destination } = job;
  report.deliveries.push({
    deliveryId,
    eventId,
    destinationId: destination.id,
    result,
    statusCode: attempt?.statusCode,
  });
}
