import { z } from "zod";
import { optionsSchemaOf, PROVIDER_GROUPS, providerInfo } from "@/lib/providers";
import { DESCRIPTIVE_FACTS } from "@/lib/providers/definition";

const texts = z.array(z.string());

export const providerView = z.object({
  id: z.string().describe("The value to use as a connection's `provider`."),
  name: z.string(),
  group: z.enum(PROVIDER_GROUPS),
  reports: z.string().describe("What its events are about."),
  docsUrl: z.string().nullable(),
  setup: z.object({
    where: z.string().describe("Where in the vendor's dashboard the URL goes."),
    steps: texts,
    command: z.string().nullable().describe("A shell command that registers the webhook. `{url}` stands for the URL."),
  }),
  secret: z.object({
    name: z.string().describe("The vendor's name for the secret."),
    where: z.string(),
    chosenByUser: z.boolean(),
    optional: z.boolean().describe("Whether the vendor also sends webhooks without a secret."),
    label: z.string().nullable().describe("What `secretLabel` holds. Null where the provider takes none."),
    learnt: z
      .enum(["kept", "shown"])
      .nullable()
      .describe("Set if the secret arrives in a handshake. `shown` if the user must also paste it at the vendor."),
    needed: z.boolean().describe("False if requests are verified against the vendor's own public keys."),
  }),
  proves: z.string().describe("What a verified request proves."),
  requires: z
    .object({ reason: z.string(), option: z.string().nullable(), credentials: z.boolean() })
    .nullable()
    .describe(
      "The option or the credentials that a connection needs because the signature is not enough. Either will do.",
    ),
  testedAgainst: z.string().describe("What the verification was tested against."),
  signature: z.string().describe("How requests are signed, in words."),
  signatureHeaders: texts,
  toleranceSeconds: z
    .number()
    .nullable()
    .describe("The default timestamp tolerance. Null if requests carry no timestamp."),
  acceptsCredentialsAlone: z.boolean().describe("Basic auth or a token may stand in for the signature."),
  timeoutSeconds: z.number().nullable().describe("How long the vendor waits for a response, if it documents that."),
  retries: z.object({ policy: z.string(), keepsTrying: z.string().nullable() }),
  stopsSending: z.object({ when: z.string(), resume: z.string() }).nullable(),
  addresses: texts.describe("The addresses that the vendor says it sends from. Suitable for `allowedAddresses`."),
  eventTypes: z.array(z.object({ type: z.string(), description: z.string() })),
  repeatRule: z.string().describe("The deduplication rule: when two requests count as the same event."),
  hasSynchronousHooks: z.boolean(),
  hasHandshake: z.boolean(),
  sendsBatches: z.boolean().describe("Whether `splitBatches` applies."),
  hasTestMode: z.boolean().describe("Whether events from the vendor's test mode are marked."),
  reportsShipments: z.boolean(),
  optionsSchema: z.record(z.string(), z.unknown()).nullable().describe("JSON Schema of a connection's `options`."),
  notes: texts,
  unconfirmed: texts.describe(
    "Details that are not confirmed by the vendor, but inferred or taken from third-party code.",
  ),
  unchecked: z
    .array(z.enum(DESCRIPTIVE_FACTS))
    .describe("The facts that have not been compared with the vendor's documentation. `unconfirmed` names them too."),
});

type ProviderView = z.output<typeof providerView>;

export function providerViewOf(id: string): ProviderView {
  const info = providerInfo(id);
  const optionsSchema = info.hasOptions
    ? z.toJSONSchema(optionsSchemaOf(id), { io: "input", unrepresentable: "any" })
    : null;
  return providerView.parse({ ...info, optionsSchema });
}
