import { pageView } from "@/lib/services/paging";
import { cancelReplay } from "@/lib/services/replays/cancel";
import { createReplay } from "@/lib/services/replays/create";
import { getReplay, listReplays } from "@/lib/services/replays/read";
import { replayView, startedReplayView } from "@/lib/services/replays/view";
import { endpoint } from "../endpoint";

export const replayEndpoints = [
  endpoint({
    method: "POST",
    path: "/replays",
    summary: "Start a replay",
    description:
      "Sends every past event that matches to one destination, oldest first, including those that had no delivery to it. " +
      "Where a route joins an event's connection to the destination, its filter and format apply. " +
      "Test events and synchronous hooks are left out.",
    service: createReplay,
    response: { status: 201, view: startedReplayView },
  }),
  endpoint({
    method: "GET",
    path: "/replays",
    summary: "List replays",
    service: listReplays,
    response: { status: 200, view: pageView(replayView) },
  }),
  endpoint({
    method: "GET",
    path: "/replays/{id}",
    summary: "Get a replay and its progress",
    service: getReplay,
    response: { status: 200, view: replayView },
  }),
  endpoint({
    method: "POST",
    path: "/replays/{id}/cancel",
    summary: "Cancel a replay",
    description:
      "Events that the replay has not sent yet will not be sent. Responds with 409 when nothing is left to cancel.",
    service: cancelReplay,
    response: { status: 200, view: replayView },
  }),
];
