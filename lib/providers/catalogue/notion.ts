import { textAt } from "@/lib/base/json";
import { sameFields } from "../deduplication";
import type { Provider } from "../definition";
import { emptyResponse } from "../responses";
import { signature } from "../schemes/signature";
import { splitType } from "../type-parts";

export const notion: Provider = {
  id: "notion",
  name: "Notion",
  docsUrl: "https://developers.notion.com/reference/webhooks",
  group: "office",
  reports: "Changes to pages, data sources and comments.",
  setup: {
    where: "The integration's settings → Webhooks",
    steps: [
      "Check that the connection is waiting for a secret.",
      "Create a subscription with the URL. Notion sends a verification token, which Hookyard saves and shows on the connection's page.",
      "Choose Verify in Notion, and paste the token.",
    ],
  },
  secret: { name: "Verification token", where: "Notion sends it when the subscription is created.", learnt: "shown" },
  testedAgainst: "Requests signed by `@notionhq/client`, and Notion's signed example.",
  timeoutSeconds: null,
  retries: { policy: "Up to 8 attempts, with backoff.", keepsTrying: "about 24 hours" },
  unconfirmed: ["That the request with the verification token needs only a 200."],
  unchecked: ["setup", "retries", "sample"],

  scheme: signature({ header: "X-Notion-Signature", prefix: "sha256=" }),
  // The token is the key, so a signature on this request proves nothing.
  handshake({ payload: { json } }) {
    const secret = textAt(json, "verification_token");
    return secret && !textAt(json, "type") ? { ...emptyResponse(), unsigned: true, secret } : undefined;
  },
  secretFields: ["verification_token"],
  type: "type",
  deduplication: sameFields("id"),
  events: {
    "page.content_updated": "A page's content changed.",
    "page.created": "A page was created.",
    "page.properties_updated": "A page's properties changed.",
    "page.moved": "A page was moved.",
    "page.deleted": "A page was moved to the trash.",
    "data_source.content_updated": "A data source's content changed.",
    "data_source.schema_updated": "A data source's properties changed.",
    "comment.created": "Someone wrote a comment.",
  },
  sample(type, make) {
    const data = {
      parent: { id: make.uuid(), type: "page" },
      ...(type.endsWith("content_updated") && { updated_blocks: [{ id: make.uuid(), type: "block" }] }),
      ...(type.endsWith("properties_updated") && { updated_properties: ["title"] }),
    };
    const source = {
      workspace_id: make.uuid(),
      workspace_name: "Shop",
      subscription_id: make.uuid(),
      integration_id: make.uuid(),
    };
    const entity = { id: make.uuid(), type: splitType(type).subject };
    const authors = [{ id: make.uuid(), type: "person" }];
    return {
      body: {
        id: make.uuid(),
        timestamp: make.time,
        ...source,
        type,
        authors,
        attempt_number: 1,
        api_version: "2025-09-03",
        entity,
        data,
      },
    };
  },
};
