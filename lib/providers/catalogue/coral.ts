import { sameFields } from "../deduplication";
import type { Provider } from "../definition";
import { signature } from "../schemes/signature";

export const coral: Provider = {
  id: "coral",
  name: "Coral",
  docsUrl: null,
  group: "other",
  reports: "Stories, comments and moderation on the Coral commenting platform.",
  setup: {
    where: "Your Coral installation, at /admin/configure/webhooks",
    steps: [
      "Add a webhook endpoint with the URL, and pick the events.",
      "Copy the endpoint's signing secret, with its whsec_ prefix, and save it on the connection.",
    ],
  },
  secret: { name: "Signing secret", where: "On the endpoint's page in Coral's admin. The whole string is the key." },
  timeoutSeconds: null,
  retries: { policy: "Coral never retries, even if the response is not 2xx.", keepsTrying: null },
  notes: ["During a secret rotation, the header holds one signature for each active secret."],

  scheme: signature({ header: "X-Coral-Signature", prefix: "sha256=", separator: "," }),
  type: "type",
  deduplication: sameFields("id"),
  events: {
    COMMENT_CREATED: "A comment was posted on a story.",
    COMMENT_REPLY_CREATED: "A comment got a reply.",
    COMMENT_ENTERED_MODERATION_QUEUE: "A comment now waits for a moderator.",
    COMMENT_LEFT_MODERATION_QUEUE: "A comment no longer waits for a moderator.",
    STORY_CREATED: "A story was added.",
  },
  sample(type, make) {
    const data = {
      storyID: make.uuid(),
      siteID: make.uuid(),
      ...(type === "STORY_CREATED" ? { storyURL: "https://news.example.com/tides" } : { commentID: make.uuid() }),
      ...(type === "COMMENT_REPLY_CREATED" && { ancestorIDs: [make.uuid()] }),
    };
    const tenant = { tenantID: make.uuid(), tenantDomain: "comments.example.com" };
    return { body: JSON.stringify({ id: make.uuid(), type, data, createdAt: make.time, ...tenant }, null, 2) };
  },
};
