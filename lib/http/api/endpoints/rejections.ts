import { bodyDownload } from "@/lib/http/download";
import { pageView } from "@/lib/services/paging";
import { deletedView, deleteRejection, deleteRejectionsOf } from "@/lib/services/rejections/delete";
import { heldView, listHeld } from "@/lib/services/rejections/held";
import { getRejection, getRejectionBody, listRejections } from "@/lib/services/rejections/read";
import { recoveredView, recoverRejections } from "@/lib/services/rejections/recover";
import { rejectionDetailView, rejectionView } from "@/lib/services/rejections/view";
import { endpoint } from "../endpoint";

export const rejectionEndpoints = [
  endpoint({
    method: "GET",
    path: "/connections/{id}/held",
    summary: "List the requests that wait for a secret",
    service: listHeld,
    response: { status: 200, view: pageView(heldView) },
  }),
  endpoint({
    method: "POST",
    path: "/connections/{id}/recover",
    summary: "Recover a connection's rejections",
    description:
      "Verifies each rejection again, as of the time it arrived. Those that pass become events, and are forwarded.",
    service: recoverRejections,
    response: { status: 200, view: recoveredView },
  }),
  endpoint({
    method: "DELETE",
    path: "/connections/{id}/rejections",
    summary: "Delete a connection's rejections",
    description: "Held requests are not deleted.",
    service: deleteRejectionsOf,
    response: { status: 200, view: deletedView },
  }),
  endpoint({
    method: "GET",
    path: "/rejections",
    summary: "List rejections",
    description:
      "Each rejection is diagnosed under its connection's present settings, so `cause` and `hint` change with them.",
    service: listRejections,
    response: { status: 200, view: pageView(rejectionView) },
  }),
  endpoint({
    method: "GET",
    path: "/rejections/{id}",
    summary: "Get a rejection",
    service: getRejection,
    response: { status: 200, view: rejectionDetailView },
  }),
  endpoint({
    method: "GET",
    path: "/rejections/{id}/body",
    summary: "Download a rejected or held request's body",
    service: getRejectionBody,
    response: { status: 200, contentTypes: ["application/octet-stream"], respond: bodyDownload },
  }),
  endpoint({
    method: "DELETE",
    path: "/rejections/{id}",
    summary: "Delete a rejection",
    service: deleteRejection,
    response: { status: 204 },
  }),
];
