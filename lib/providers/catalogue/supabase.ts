import { textAt, valueAt, type JsonObject } from "@/lib/base/json";
import { jsonResponse } from "../responses";
import { standardSender } from "../standard-sender";

export const supabase = standardSender({
  id: "supabase",
  name: "Supabase",
  docsUrl: "https://supabase.com/docs/guides/auth/auth-hooks",
  group: "developer",
  reports: "Auth hooks that ask you to send an email or a text message.",
  where: "Authentication → Hooks",
  steps: [
    "Add a Send Email or Send SMS hook of the type HTTPS, with the URL.",
    "Generate its secret, and save it on the connection. It may start with `v1,`.",
  ],
  timeoutSeconds: 5,
  retries: {
    policy: "Up to 3 retries, 2 s apart, after a 429 or 503. The user is waiting meanwhile.",
    keepsTrying: "5 seconds",
  },
  notes: [
    "Hookyard responds with `{}`, so a hook that must return claims or a decision cannot point here.",
    "The body has the user's one-time code, which whoever can read the event can use.",
    "Database webhooks are not signed. Use the custom provider with a token for those.",
  ],
  unconfirmed: ["The body's fields, from which the type is derived."],
  unchecked: ["setup", "events", "sample"],
  response: jsonResponse({}),
  type({ payload: { json } }) {
    if (valueAt(json, "email_data")) return "send_email";
    return valueAt(json, "sms") ? "send_sms" : textAt(json, "metadata.name");
  },
  events: {
    send_email: "A user needs an email, such as one to confirm an address.",
    send_sms: "A user needs a one-time code.",
  },
  body(type, make) {
    const user = {
      id: make.uuid(),
      aud: "authenticated",
      email: "customer@example.com",
      phone: "12025550102",
      user_metadata: {},
      created_at: make.time,
    };
    const email = {
      token: "123456",
      token_hash: make.id(),
      email_action_type: "signup",
      redirect_to: "https://shop.example",
      site_url: "https://shop.example",
    };
    const message: JsonObject = type === "send_sms" ? { sms: { otp: "123456" } } : { email_data: email };
    return { user, ...message };
  },
});
