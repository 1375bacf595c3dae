import { isJsonObject } from "@/lib/base/json";
import type { Provider } from "../definition";
import { queryParameter } from "../headers";
import { echo } from "../responses";
import { signature } from "../schemes/signature";

export const dropbox: Provider = {
  id: "dropbox",
  name: "Dropbox",
  docsUrl: "https://www.dropbox.com/developers/reference/webhooks",
  group: "office",
  reports: "Which accounts have files that changed.",
  setup: {
    where: "The App Console → the app → Settings → Webhooks",
    steps: ["Copy the app secret, and save it on the connection.", "Add the URL. Hookyard responds to the challenge."],
  },
  secret: { name: "App secret", where: "In the App Console, on the app's Settings tab." },
  testedAgainst: "Signatures written out from Dropbox's sample app.",
  timeoutSeconds: 10,
  retries: { policy: "Retries with backoff.", keepsTrying: "about 10 minutes" },
  notes: ["A request only lists accounts. Ask Dropbox's API what changed in them."],
  unconfirmed: ["That two requests with the same bytes are different events."],
  unchecked: ["setup", "timeout", "events", "sample"],

  scheme: signature({ header: "X-Dropbox-Signature" }),
  handshake: ({ method, url }) => (method === "GET" ? echo(queryParameter(url, "challenge")) : undefined),
  // `delta` is the older form of the same notice, and comes alongside.
  type({ payload: { json } }) {
    const names = isJsonObject(json) ? Object.keys(json).filter(Boolean) : [];
    return names.find((name) => name !== "delta") ?? names[0];
  },
  deduplication: { summary: "Never. Each change to the same accounts has the same body.", of: () => null },
  events: { list_folder: "Files changed in the listed accounts." },
  sample(type, make) {
    const notice = { [type]: { accounts: [make.id("dbid:")] } };
    return { body: JSON.stringify({ ...notice, delta: { users: [make.number()] } }) };
  },
};
