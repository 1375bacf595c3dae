import { z } from "zod";
import { isJsonObject, type Json } from "@/lib/base/json";
import { keyedBy, keyOf, ONE_HOUR } from "../deduplication";
import { configurable, type ProviderBehaviour, type Provider } from "../definition";
import { plainText } from "../option-fields";
import { pythonSortedJson } from "../schemes/python-json";
import { signature } from "../schemes/signature";
import { compactSortedJson } from "../schemes/sorted-json";

const fieldName = (usual: string) =>
  plainText(200)
    .min(1, "must not be empty")
    .default(usual)
    .meta({ title: `Name of ${usual}`, description: `Change it only if Duty Pro renamed ${usual} for your account.` });

const options = z
  .strictObject({
    referenceField: fieldName("reference"),
    heldField: fieldName("held"),
    heldOnErrorField: fieldName("held_on_error"),
    canceledField: fieldName("canceled"),
  })
  .refine(
    (names) => new Set(Object.values(names)).size === Object.keys(names).length,
    "must give each field its own name",
  );

/** Reads a top-level field. A renamed field may have a full stop in its name, so the name is not treated as a path. */
const field = (body: Json | undefined, name: string) =>
  isJsonObject(body) && Object.hasOwn(body, name) ? body[name] : undefined;

function behaviour(names: z.output<typeof options>) {
  const flags = [
    [names.canceledField, "payment.expired"],
    [names.heldOnErrorField, "shipment.held_on_error"],
    [names.heldField, "payment.required"],
  ] as const;
  return {
    type({ payload }) {
      const raised = flags.find(([name]) => field(payload.json, name) === true);
      // Only an explicit `held: false` is a release. Otherwise, wrong field names would mark every parcel as released.
      return raised?.[1] ?? (field(payload.json, names.heldField) === false ? "shipment.released" : undefined);
    },
    deduplication: keyedBy(
      "The signed bytes are the same as those of the latest event for the same reference, within an hour.",
      ({ payload }, signedBody) => {
        const reference = field(payload.json, names.referenceField);
        const named = typeof reference === "number" || (typeof reference === "string" && reference !== "");
        const key = keyOf(named ? String(reference) : undefined);
        return key && { ...key, fingerprint: signedBody, withinSeconds: ONE_HOUR };
      },
    ),
    sample: (type, make) => ({
      body: {
        [names.referenceField]: make.trackingNumber(),
        ...Object.fromEntries(flags.map(([name, raisedBy]) => [name, type === raisedBy])),
      },
    }),
    shipments: {
      summary: "The reference is `reference`, the time is that of arrival, and the status comes from the event type.",
      scope: "team",
      statuses: {
        "payment.required": "held",
        "shipment.held_on_error": "exception",
        "shipment.released": "cleared",
        "payment.expired": "cancelled",
      },
      read: (at, type) => ({ reference: field(at(), names.referenceField), word: type }),
    },
  } satisfies Partial<ProviderBehaviour>;
}

export const dutyPro: Provider = {
  id: "duty-pro",
  name: "Duty Pro",
  docsUrl: null,
  group: "parcels",
  reports: "Whether customs holds a shipment for payment, and when it is released.",
  setup: {
    where: "Duty Pro dashboard → Settings → Status Relay",
    steps: [
      "Choose or generate a secret, and save it on the connection.",
      "Pick Webhook as the relay method, and enter the URL and the same secret, for the account or for one brand.",
      "If Duty Pro renamed the payload's fields for you, give the new names in the connection's options.",
    ],
  },
  secret: { name: "Webhook secret", where: "You enter it beside the URL.", chosenByUser: true, optional: true },
  timeoutSeconds: 15,
  retries: { policy: "4 retries, after 5, 10, 15 and 20 min.", keepsTrying: "about 50 minutes" },
  notes: [
    "Duty Pro's Python and Node.js examples sign different serialisations of the body, so Hookyard accepts both.",
    "Its requests have no event type. Hookyard derives one from `canceled`, `held_on_error` and `held`, in that order.",
  ],

  scheme: signature({
    header: "X-DutyPro-Signature",
    forms: [pythonSortedJson, compactSortedJson],
    usualForm: pythonSortedJson,
  }),
  events: {
    "payment.required": "A shipment is held until its duties are paid.",
    "shipment.released": "The duties were paid, or none were due.",
    "shipment.held_on_error": "A shipment is held because its duties could not be worked out.",
    "payment.expired": "The time to pay ran out.",
  },
  ...configurable(options, behaviour),
};
