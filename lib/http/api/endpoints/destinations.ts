import { backlogView, getBacklog } from "@/lib/services/destinations/backlog";
import { resendConfirmation } from "@/lib/services/destinations/confirmation";
import { createDestination } from "@/lib/services/destinations/create";
import { deleteDestination } from "@/lib/services/destinations/delete";
import { pingDestination, pingView } from "@/lib/services/destinations/ping";
import { getDestination, listDestinations } from "@/lib/services/destinations/read";
import { retryDestination, retryView } from "@/lib/services/destinations/retry";
import { rotateSecret } from "@/lib/services/destinations/rotate-secret";
import { updateDestination } from "@/lib/services/destinations/update";
import { createdDestinationView, destinationView, rotatedDestinationView } from "@/lib/services/destinations/view";
import { pageView } from "@/lib/services/paging";
import { endpoint } from "../endpoint";

export const destinationEndpoints = [
  endpoint({
    method: "POST",
    path: "/destinations",
    summary: "Create a destination",
    description:
      "The signing secret is only returned in this response. An email address is first mailed a link to confirm.",
    service: createDestination,
    response: { status: 201, view: createdDestinationView },
  }),
  endpoint({
    method: "GET",
    path: "/destinations",
    summary: "List destinations",
    service: listDestinations,
    response: { status: 200, view: pageView(destinationView) },
  }),
  endpoint({
    method: "GET",
    path: "/destinations/{id}",
    summary: "Get a destination",
    service: getDestination,
    response: { status: 200, view: destinationView },
  }),
  endpoint({
    method: "PATCH",
    path: "/destinations/{id}",
    summary: "Change, pause or resume a destination",
    description:
      "Omitted fields are unchanged. Only an admin may change the scheme, host or port of a destination that " +
      "holds credentials.",
    service: updateDestination,
    response: { status: 200, view: destinationView },
  }),
  endpoint({
    method: "DELETE",
    path: "/destinations/{id}",
    summary: "Delete a destination",
    description: "Cancels its waiting deliveries and replays, and removes its routes and credentials. History stays.",
    service: deleteDestination,
    response: { status: 204 },
  }),
  endpoint({
    method: "GET",
    path: "/destinations/{id}/backlog",
    summary: "Count a destination's waiting deliveries and dead letters",
    service: getBacklog,
    response: { status: 200, view: backlogView },
  }),
  endpoint({
    method: "POST",
    path: "/destinations/{id}/retry",
    summary: "Retry all waiting deliveries now",
    description:
      "Makes every delivery that waits for a retry due now, and ends a wait for `Retry-After`. They go out within " +
      "the destination's rate limit and concurrency, and each uses one step of its retry schedule. " +
      "Dead letters are sent by a replay.",
    service: retryDestination,
    response: { status: 200, view: retryView },
  }),
  endpoint({
    method: "POST",
    path: "/destinations/{id}/ping",
    summary: "Send a test ping",
    description:
      "Sends one request now, whatever the destination's status. It is not retried or stored. The rate limit is 30 a minute for a team, and then the response is 429.",
    service: pingDestination,
    response: { status: 200, view: pingView },
  }),
  endpoint({
    method: "POST",
    path: "/destinations/{id}/rotate-secret",
    summary: "Replace a destination's signing secret",
    description:
      "The new secret is only returned in this response. If a secret from an earlier rotation is still valid, it ends at once.",
    service: rotateSecret,
    response: { status: 200, view: rotatedDestinationView },
  }),
  endpoint({
    method: "POST",
    path: "/destinations/{id}/send-confirmation",
    summary: "Resend the confirmation link to an email address",
    description: "The earlier link stops working. Responds with 429 after three mails to one address in an hour.",
    service: resendConfirmation,
    response: { status: 204 },
  }),
];
