import { acknowledgeDeliveries, failDeliveries } from "@/lib/services/pull/acknowledge";
import { pullDeliveries, pulledView } from "@/lib/services/pull/fetch";
import { endpoint } from "../endpoint";

export const pullEndpoints = [
  endpoint({
    method: "POST",
    path: "/destinations/{id}/pull",
    summary: "Fetch a pull destination's deliveries",
    description:
      "No other consumer gets a delivery until its time is up. " +
      "At most `maxConcurrency` deliveries can be waiting for their acknowledgement.",
    service: pullDeliveries,
    response: { status: 200, view: pulledView },
  }),
  endpoint({
    method: "POST",
    path: "/destinations/{id}/ack",
    summary: "Acknowledge pulled deliveries",
    description: "Each is recorded as an attempt that succeeded, even if its time is up. This call is idempotent.",
    service: acknowledgeDeliveries,
    response: { status: 204 },
  }),
  endpoint({
    method: "POST",
    path: "/destinations/{id}/nack",
    summary: "Report that pulled deliveries failed",
    description: "Each is recorded as an attempt that failed, and follows the retry schedule. This call is idempotent.",
    service: failDeliveries,
    response: { status: 204 },
  }),
];
