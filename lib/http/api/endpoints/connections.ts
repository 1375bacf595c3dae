import { createConnection } from "@/lib/services/connections/create";
import { deleteConnection } from "@/lib/services/connections/delete";
import { endSecret } from "@/lib/services/connections/end-secret";
import { handshakeView, listHandshakes } from "@/lib/services/connections/handshakes";
import { getConnection, listConnections } from "@/lib/services/connections/read";
import { regenerateUrl } from "@/lib/services/connections/regenerate-url";
import { sendTestEvent } from "@/lib/services/connections/send-test";
import { updateConnection } from "@/lib/services/connections/update";
import { connectionView } from "@/lib/services/connections/view";
import { eventDetailView } from "@/lib/services/events/view";
import { pageView } from "@/lib/services/paging";
import { endpoint } from "../endpoint";

export const connectionEndpoints = [
  endpoint({
    method: "POST",
    path: "/connections",
    summary: "Create a connection",
    description:
      "A connection without a secret holds requests until one is saved. Only an admin may set a secret or credentials.",
    service: createConnection,
    response: { status: 201, view: connectionView },
  }),
  endpoint({
    method: "GET",
    path: "/connections",
    summary: "List connections",
    service: listConnections,
    response: { status: 200, view: pageView(connectionView) },
  }),
  endpoint({
    method: "GET",
    path: "/connections/{id}",
    summary: "Get a connection",
    service: getConnection,
    response: { status: 200, view: connectionView },
  }),
  endpoint({
    method: "GET",
    path: "/connections/{id}/handshakes",
    summary: "List a connection's handshakes",
    description: "The latest handshake that was accepted, and the latest that was refused.",
    service: listHandshakes,
    response: { status: 200, view: pageView(handshakeView) },
  }),
  endpoint({
    method: "PATCH",
    path: "/connections/{id}",
    summary: "Change a connection",
    description:
      "Saving a secret or credentials verifies the held requests. Only an admin may save them, or make a change that weakens verification.",
    service: updateConnection,
    response: { status: 200, view: connectionView },
  }),
  endpoint({
    method: "DELETE",
    path: "/connections/{id}",
    summary: "Delete a connection",
    description:
      "Its URL responds with 404 from then on. Its events stay, and so do its held requests, as rejections. Its routes " +
      "and the rejections that got a 401 are deleted.",
    service: deleteConnection,
    response: { status: 204 },
  }),
  endpoint({
    method: "POST",
    path: "/connections/{id}/regenerate-url",
    summary: "Give a connection a new URL",
    description: "The old URL responds with 404 at once.",
    service: regenerateUrl,
    response: { status: 200, view: connectionView },
  }),
  endpoint({
    method: "POST",
    path: "/connections/{id}/secrets/{secretId}/end",
    summary: "End a secret now",
    description: "When no valid secret is left, requests are held until another is saved.",
    service: endSecret,
    response: { status: 200, view: connectionView },
  }),
  endpoint({
    method: "POST",
    path: "/connections/{id}/test",
    summary: "Send a test event",
    description: "Signs a sample as the vendor would, and receives it like any other request, marked as a test.",
    service: sendTestEvent,
    response: { status: 201, view: eventDetailView },
  }),
];
