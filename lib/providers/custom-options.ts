import { z } from "zod";
import { parseJson } from "@/lib/base/json";
import { bodyPath, headerName, oneOf, plainText } from "./option-fields";
import { HASHES } from "./schemes/algorithm";
import { ENCODINGS } from "./schemes/encoding";
import { KEY_FORMATS } from "./schemes/keys";
import { pythonSortedJson } from "./schemes/python-json";
import { reserialised } from "./schemes/reserialised";
import { RAW_BYTES } from "./schemes/signature";
import { compactSortedJson } from "./schemes/sorted-json";
import { headersIn, parseTemplate, unknownPlaceholder } from "./schemes/template";
import { FIVE_MINUTES, TIME_UNITS, writeTimestamp } from "./schemes/timestamp";
import { sortedFormFields } from "./schemes/url-and-form";

const MAX_TOLERANCE_SECONDS = 7 * 86_400;
const TOLERANCE_RANGE = `must be a whole number from 0 to ${MAX_TOLERANCE_SECONDS}`;

/** What `{body}` can stand for, besides the bytes as they were sent. */
export const BODY_FORMS = {
  raw: RAW_BYTES,
  "compact-json": reserialised,
  "sorted-json": compactSortedJson,
  "python-sorted-json": pythonSortedJson,
  "sorted-form": sortedFormFields,
};

const BODY_FORM_NAMES = Object.keys(BODY_FORMS) as (keyof typeof BODY_FORMS)[];

const STATUS_RANGE = "must be a status from 200 to 204";

const about = (title: string, description: string) => ({ title, description });

/**
 * The options of the `custom` provider. They are flat, each with a title and a description, so that the dashboard can
 * build a form from them.
 */
const fields = z.strictObject({
  header: headerName
    .min(1, "must name the header that holds the signature")
    .default("X-Signature")
    .meta(about("Signature header", "The header that holds the signature.")),
  prefix: plainText(100).default("").meta(about("Prefix", "Text before the signature, such as sha256=.")),
  signatureKey: plainText(100)
    .default("")
    .meta(about("Signature key", "If the header is a list of key=value parts, the signature's key: v1 in t=…,v1=….")),
  separator: plainText(10)
    .min(1, "must not be empty")
    .default(",")
    .meta(about("Separator", "The text between the header's parts, or between several signatures.")),
  hash: oneOf(HASHES).default("sha256").meta(about("Hash", "The hash function of the HMAC.")),
  encoding: oneOf(ENCODINGS).default("hex").meta(about("Encoding", "How the signature is encoded in the header.")),
  keyFormat: oneOf(KEY_FORMATS)
    .default("text")
    .meta(
      about(
        "Secret format",
        "How the secret becomes the signing key: used as text, normalised to Unicode NFKD, or decoded from base64 or hex.",
      ),
    ),
  signedText: plainText(500)
    .default("{body}")
    .meta(
      about(
        "Signed text",
        "A template of what the sender signs. It must contain {body}, and may contain {timestamp}, {method}, {url} " +
          "and {header:name}. \\n is a line break. If it contains {secret}, the signature is a plain hash, not an HMAC.",
      ),
    ),
  bodyForm: oneOf(BODY_FORM_NAMES)
    .default("raw")
    .meta(
      about(
        "Form of the body",
        "What {body} is for a sender that does not sign the bytes it sends: JSON written again without spaces, or with sorted keys, or a form's sorted names and values.",
      ),
    ),
  timestampSource: oneOf(["none", "part", "header", "body"])
    .default("none")
    .meta(
      about(
        "Timestamp source",
        "Where the request's timestamp is: in a part of the signature header, in its own header, or in the body.",
      ),
    ),
  timestampName: plainText(200)
    .default("")
    .meta(
      about(
        "Timestamp name",
        "The key of the part, the name of the header, or the path in the body that holds the timestamp.",
      ),
    ),
  timestampUnit: oneOf(TIME_UNITS).default("seconds").meta(about("Timestamp unit", "The format of the timestamp.")),
  toleranceSeconds: z
    .int(TOLERANCE_RANGE)
    .min(0, TOLERANCE_RANGE)
    .max(MAX_TOLERANCE_SECONDS, TOLERANCE_RANGE)
    .default(FIVE_MINUTES)
    .meta(
      about(
        "Tolerance",
        "How many seconds the timestamp may differ from the time of arrival, unless the connection sets its own tolerance. 0 turns the check off.",
      ),
    ),
  typePath: bodyPath.default("type").meta(about("Type path", "Where the event's type is in the body.")),
  typeHeader: headerName
    .default("")
    .meta(about("Type header", "A header that holds the event's type. It takes precedence over the type path.")),
  idPath: bodyPath
    .default("")
    .meta(
      about(
        "Id path",
        "Where the event's own id is in the body, for deduplication. Do not use the id of an order or a parcel: its later updates would be dropped as duplicates.",
      ),
    ),
  idHeader: headerName
    .default("")
    .meta(
      about(
        "Id header",
        "A header that holds the event's id, for deduplication. It takes precedence over the id path.",
      ),
    ),
  challengeSource: oneOf(["none", "query", "header", "body"])
    .default("none")
    .meta(
      about(
        "Challenge source",
        "Where the sender puts a value that must be echoed when it checks the URL. A challenge in the query or a header counts only on a request without a body.",
      ),
    ),
  challengeName: plainText(200)
    .default("")
    .meta(
      about(
        "Challenge name",
        "The query parameter, header or path in the body that holds it. A request that has it is a handshake and is not forwarded, so no event should have this name. One with the name in its body is also stored, so that it can be sent by hand.",
      ),
    ),
  challengeKey: plainText(100)
    .default("")
    .meta(
      about("Challenge key", "If set, the challenge is echoed in a JSON object under this key, and not as plain text."),
    ),
  responseStatus: z
    .int(STATUS_RANGE)
    .min(200, STATUS_RANGE)
    .max(204, STATUS_RANGE)
    .default(200)
    .meta(about("Response status", "The status that the sender needs for a stored request.")),
  responseType: oneOf(["default", "text/plain", "application/json", "text/xml"])
    .default("default")
    .meta(
      about(
        "Response type",
        "The content type of a response of your own. The default is Hookyard's JSON with the event's id.",
      ),
    ),
  responseBody: plainText(1000)
    .default("")
    .meta(about("Response body", "The body of a response of your own, such as OK. It may be empty.")),
});

export type CustomOptions = z.output<typeof fields>;

type Problem = [field: keyof CustomOptions, message: string | false | undefined];

function problemsOf(options: CustomOptions): Problem[] {
  const { signedText, timestampSource: source, timestampName: name, signatureKey, separator, prefix } = options;
  const unknown = unknownPlaceholder(signedText);
  const header = options.header.toLowerCase();
  const { challengeSource, challengeName, responseStatus, responseType, responseBody } = options;
  const nameSchemas = { none: undefined, part: undefined, query: undefined, header: headerName, body: bodyPath };
  const nameSchema = nameSchemas[source];
  const challengeSchema = nameSchemas[challengeSource];
  return [
    [
      "signedText",
      !signedText.includes("{body}") && "must contain {body}, or the signature would not cover the request",
    ],
    ["signedText", signedText.split("{body}").length > 2 && "must contain {body} only once"],
    ["signedText", unknown && `contains ${unknown}, which is not a known placeholder`],
    [
      "signedText",
      headersIn(parseTemplate(signedText)).includes(header) && "cannot contain the signature header itself",
    ],
    [
      "timestampName",
      source === "header" && name.toLowerCase() === header && "must differ from the signature's header",
    ],
    ["timestampSource", source === "none" && signedText.includes("{timestamp}") && "is needed to sign {timestamp}"],
    ["timestampName", source !== "none" && name === "" && "must say where the timestamp is"],
    ["timestampName", nameSchema?.safeParse(name).error?.issues[0]?.message],
    [
      "timestampName",
      source === "part" && name !== "" && name === signatureKey && "must differ from the signature's key",
    ],
    [
      "signatureKey",
      source === "part" && signatureKey === "" && "is needed when the timestamp is a part of the signature header",
    ],
    ...(["prefix", "signatureKey", "timestampName"] as const).map((field): Problem => [
      field,
      /^\s/.test(options[field]) && "must not start with a space",
    ]),
    [
      "separator",
      /[\w=+/-]/.test(separator) &&
        "must not contain letters, digits or any of _ = + / -, which can occur in a signature",
    ],
    [
      "separator",
      source === "part" &&
        writeTimestamp(new Date(0), options.timestampUnit).concat(name).includes(separator) &&
        "must not occur in the timestamp or its key",
    ],
    ["challengeName", challengeSource !== "none" && challengeName === "" && "must say where the challenge is"],
    ["challengeName", challengeSchema?.safeParse(challengeName).error?.issues[0]?.message],
    ["responseType", responseType === "default" && responseBody !== "" && "must be chosen for a body of your own"],
    ["responseBody", responseStatus === 204 && responseBody !== "" && "must be empty with the status 204"],
    ["responseBody", responseType === "application/json" && parseJson(responseBody) === undefined && "must be JSON"],
    ["separator", (signatureKey + prefix).includes(separator) && "must not occur in the prefix or the signature's key"],
  ];
}

export const customOptions = fields.superRefine((options, context) => {
  for (const [field, message] of problemsOf(options)) {
    if (message) context.addIssue({ code: "custom", path: [field], message });
  }
});
