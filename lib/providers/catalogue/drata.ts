import { standardSender } from "../standard-sender";

export const drata = standardSender({
  id: "drata",
  name: "Drata",
  docsUrl: null,
  group: "office",
  reports: "Events of compliance workflows.",
  where: "Drata's webhook settings",
  unconfirmed: [
    "All of it. The Standard Webhooks project lists Drata as a sender, which may hold for only some of its webhooks.",
  ],
  unchecked: ["setup", "retries", "sample"],
  events: {},
  body: (type, make) => ({ type, timestamp: make.time, data: { id: make.id() } }),
});
