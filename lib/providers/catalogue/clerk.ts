import type { JsonObject } from "@/lib/base/json";
import { standardSender } from "../standard-sender";
import { splitType } from "../type-parts";

export const clerk = standardSender({
  id: "clerk",
  name: "Clerk",
  docsUrl: "https://clerk.com/docs/webhooks/overview",
  group: "developer",
  reports: "Users, sessions and organisations.",
  where: "The Clerk Dashboard → Webhooks",
  timeoutSeconds: 15,
  retries: {
    policy: "Clerk sends through Svix, which makes 8 attempts, with backoff from 5 s to 10 h.",
    keepsTrying: "about 28 hours",
  },
  unchecked: ["sample"],
  events: {
    "user.created": "A user signed up or was added.",
    "user.updated": "A user changed.",
    "user.deleted": "A user was deleted.",
    "session.created": "A user signed in.",
    "session.ended": "A user signed out.",
    "organization.created": "An organisation was created.",
  },
  body(type, make) {
    const { subject } = splitType(type);
    const time = make.seconds * 1000;
    const address = {
      id: make.id("idn_"),
      email_address: "customer@example.com",
      verification: { status: "verified" },
    };
    const user = {
      first_name: "A",
      last_name: "Customer",
      email_addresses: [address],
      primary_email_address_id: address.id,
      public_metadata: {},
    };
    const other: JsonObject =
      subject === "session" ? { user_id: make.id("user_"), status: "active" } : { name: "Shop", slug: "shop" };
    const data = {
      id: make.id(`${subject}_`),
      object: subject,
      created_at: time,
      updated_at: time,
      ...(subject === "user" ? user : other),
    };
    return { object: "event", type, instance_id: make.id("ins_"), timestamp: time, data };
  },
});
