import type { Transport } from "./types";

/** Stands in for an endpoint that the user does not have yet. The attempt's record is all that it keeps. */
export const inbox: Transport = {
  type: "inbox",
  name: "Test inbox",
  steps: [
    "Create the destination. It needs no address, and accepts every event without sending it anywhere.",
    "Open an event's attempt to see the signed request that your own endpoint would get.",
  ],
  fields: [],
  urlOf: () => undefined,
  describeTarget: () => "Kept in this hub",
  preview: () => ({ details: [] }),
  send: async () => ({ confirmation: "The test inbox accepted the event. Nothing left this hub." }),
};
