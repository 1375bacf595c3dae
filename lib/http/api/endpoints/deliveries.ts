import { z } from "zod";
import { cancelDelivery } from "@/lib/services/deliveries/cancel";
import { getDelivery, listDeliveries } from "@/lib/services/deliveries/read";
import { resendDeliveries, resendDelivery } from "@/lib/services/deliveries/resend";
import { deliveryDetailView, deliveryView } from "@/lib/services/deliveries/view";
import { pageView } from "@/lib/services/paging";
import { endpoint } from "../endpoint";

export const deliveryEndpoints = [
  endpoint({
    method: "GET",
    path: "/deliveries",
    summary: "List deliveries",
    description: "Sorted by event, newest first.",
    service: listDeliveries,
    response: { status: 200, view: pageView(deliveryView) },
  }),
  endpoint({
    method: "GET",
    path: "/deliveries/{id}",
    summary: "Get a delivery and its attempts",
    service: getDelivery,
    response: { status: 200, view: deliveryDetailView },
  }),
  endpoint({
    method: "POST",
    path: "/deliveries/{id}/resend",
    summary: "Resend a delivery",
    description:
      "Makes one more attempt, whatever the delivery's status. If it succeeds, a scheduled retry is dropped. If it fails, the retry schedule stays as " +
      "it was. Responds with 409 when the destination was deleted.",
    service: resendDelivery,
    response: { status: 202, view: deliveryView },
  }),
  endpoint({
    method: "POST",
    path: "/deliveries/resend",
    summary: "Resend several deliveries",
    description: "Makes one more attempt for each delivery. If any id is unknown, none is sent.",
    service: resendDeliveries,
    response: {
      status: 202,
      view: z.object({
        queued: z.int(),
        skipped: z.int().describe("The number that were skipped because their destination was deleted."),
      }),
    },
  }),
  endpoint({
    method: "POST",
    path: "/deliveries/{id}/cancel",
    summary: "Cancel a delivery",
    description:
      "Removes the delivery from the queue. An attempt that is in flight may still arrive. Responds with 409 when the delivery is not waiting.",
    service: cancelDelivery,
    response: { status: 200, view: deliveryView },
  }),
];
