import { createHmac } from "node:crypto";
import { textAt } from "@/lib/base/json";
import { sameBytes } from "../deduplication";
import type { Provider } from "../definition";
import { emptyResponse, jsonResponse } from "../responses";
import { reserialised } from "../schemes/reserialised";
import { signature } from "../schemes/signature";

export const zoom: Provider = {
  id: "zoom",
  name: "Zoom",
  docsUrl: "https://developers.zoom.us/docs/api/webhooks/",
  group: "office",
  reports: "Meetings, their participants and their recordings.",
  setup: {
    where: "The Zoom App Marketplace → the app → Event Subscriptions",
    steps: [
      "Copy the app's secret token, and save it on the connection first.",
      "Add a subscription with the URL, and validate it. Hookyard responds now, and when Zoom checks again every 72 hours.",
    ],
  },
  secret: { name: "Secret token", where: "On the app's page, above its event subscriptions." },
  timeoutSeconds: 3,
  retries: { policy: "3 retries.", keepsTrying: null },
  notes: ["Zoom has many more event types than those listed."],
  unconfirmed: ["That the timestamp is in seconds.", "That a retry has the same bytes.", "The timestamp tolerance."],
  unchecked: ["setup", "events", "sample"],

  scheme: signature({
    header: "x-zm-signature",
    prefix: "v0=",
    signs: "v0:{timestamp}:{body}",
    timestampHeader: "x-zm-request-timestamp",
    forms: [reserialised],
  }),
  handshake({ payload: { json } }, secret) {
    const plainToken = textAt(json, "payload.plainToken");
    if (textAt(json, "event") !== "endpoint.url_validation" || plainToken === undefined) return undefined;
    // The response signs the caller's text, so it is given only with the secret that signed the request.
    if (secret === undefined)
      return { ...emptyResponse(401), problem: "Save the app's secret token, and validate the URL again." };
    return jsonResponse({ plainToken, encryptedToken: createHmac("sha256", secret).update(plainToken).digest("hex") });
  },
  type: "event",
  deduplication: sameBytes,
  events: {
    "meeting.started": "A meeting began.",
    "meeting.ended": "A meeting ended.",
    "meeting.created": "A meeting was scheduled.",
    "meeting.participant_joined": "Someone joined a meeting.",
    "meeting.participant_left": "Someone left a meeting.",
    "recording.completed": "A cloud recording is ready.",
  },
  sample(event, make) {
    const participant = {
      user_id: String(make.number()),
      user_name: "A customer",
      email: "customer@example.com",
      join_time: make.time,
    };
    const file = {
      id: make.uuid(),
      file_type: "MP4",
      file_size: 1_048_576,
      status: "completed",
      download_url: "https://zoom.example/rec/1",
    };
    const object = {
      id: String(make.number()),
      uuid: make.id(),
      host_id: make.id(),
      topic: "Weekly planning",
      type: 2,
      start_time: make.time,
      duration: 30,
      timezone: "Europe/London",
      ...(event.includes("participant") && { participant }),
      ...(event.startsWith("recording.") && { recording_files: [file] }),
    };
    return { body: { event, event_ts: make.seconds * 1000, payload: { account_id: make.id(), object } } };
  },
};
