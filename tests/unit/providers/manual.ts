import { z } from "zod";
import { PROVIDER_GROUP_LABELS } from "@/components/connections/provider-groups";
import { MAX_FORM_FIELDS, MAX_JSON_DEPTH } from "@/lib/base/limits";
import { optionsSchemaOf, providerInfo, PROVIDERS } from "@/lib/providers";
import { MAX_RESERIALISED_VALUES } from "@/lib/providers/schemes/reserialised";

const count = (number) => number.toLocaleString("en-GB");
const code = (text) => `\`${text}\``;
const list = (items, marker = () => "-") => items.map((item, index) => `${marker(index)} ${item}`).join("\n");

function table(header, rows) {
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [header, header.map(() => "---"), ...rows.filter(Boolean)].map(line).join("\n");
}

const INTRODUCTION = `# Providers

How each provider's requests are signed, typed and deduplicated, and how to set it up. This page is generated from
\`lib/providers/catalogue\` by \`npm run docs:providers\`, and a test fails when it is out of date.

No provider has been tested against live requests from its vendor. Each section says what it was tested against.
Test events are made up to resemble the vendor's, so check a filter against a real event too.
† marks what is unconfirmed: it comes from third-party implementations or from inference, or has not been compared with
the vendor's documentation or SDK. Each section lists all such details. Do not plan an outage around retries marked †.
A list of event types may be incomplete even where it is confirmed.`;

const RULES = `## Rules for all providers

- **Signatures** are checked against the body's bytes, after decompression, and compared in constant time. Hex may be
  upper or lower case. The key is the secret's text in UTF-8, unless a section says otherwise.
- **Secrets** also work when they are pasted with quotes around them, invisible characters, or \`v1,\` before them.
- **Batches** have the type of their items, or \`batch\` if those differ. A connection can
  [split them](connections.md#batches).
- **Re-serialised JSON** is tried only where a section says so, and only if the signature does not match the raw bytes.
  It is not tried for a body with a duplicate key, a number whose value would change, or more than ${count(MAX_RESERIALISED_VALUES)} values.
- **Timestamps** are compared with the time at which the request arrived. A connection's \`toleranceSeconds\` replaces
  the default tolerance, and 0 turns the check off.
- **Event types** that are not listed are accepted, as are unknown fields. If no type can be read, the type is
  \`unknown\`. That includes JSON nested deeper than ${MAX_JSON_DEPTH} levels and forms of more than ${count(MAX_FORM_FIELDS)} fields, which are
  stored and forwarded but not parsed.
- **Text** is decoded by its byte-order mark, or else by the \`charset\` of its content type, or else as UTF-8. Hookyard
  never guesses a code page. Invalid bytes appear as U+FFFD in types, shipments and transforms, and are forwarded
  unchanged in the \`raw\` format.
- **Deduplication** makes receiving idempotent: a vendor's retry does not create a second event. Duplicates are matched
  within one connection, for as long as the first event is stored, unless a section gives a time limit. If part of the
  deduplication key is missing or empty, a duplicate is a request with the same signed bytes within an hour.
- **Shipment statuses.** A vendor's status that equals one of Hookyard's, ignoring case and separators, maps to it. Each
  section lists the vendor's other known statuses. Any other becomes \`unknown\`, and the vendor's own word is stored too.`;

const ADDING = `## Adding a provider

1. Write \`lib/providers/catalogue/<id>.ts\`. \`varmo.ts\` is a short example, and \`definition.ts\` explains each field.
   List in \`unchecked\` whatever you have not compared with the vendor's documentation or SDK.
2. Add it to one of the lists in \`lib/providers/registry*.ts\`. Its form, set-up guide, test event and contract tests follow from the file.
3. In \`tests/unit/providers\`, add its signature to \`vendors.test.ts\`, and any statuses to \`shipment-statuses.test.ts\`.
4. Run \`npm run docs:providers\`.`;

const markOf = ({ unchecked }, fact) => (unchecked.includes(fact) ? " †" : "");

function overviewRow(info) {
  const { id, name, unconfirmed, reports, retries } = info;
  const link = `[${name}](#${name.toLowerCase().replace(/[./]/g, "").replaceAll(" ", "-")})${unconfirmed.length > 0 ? " †" : ""}`;
  return [
    link,
    code(id),
    reports,
    retries.keepsTrying ? retries.keepsTrying + markOf(info, "retries") : "See its section",
  ];
}

function shipmentsInWords({ summary, scope, statuses, subStatuses }) {
  const inWords = (title, table = {}) => {
    const words = Object.entries(table).map(([theirs, ours]) => `${code(theirs)} → ${ours}`);
    return words.length > 0 ? ` ${title}: ${words.join(", ")}.` : "";
  };
  const scopeNote = scope === "connection" ? " The reference identifies a shipment only within its connection." : "";
  return (
    summary + scopeNote + inWords("Statuses", statuses) + inWords("Sub-statuses, which override those", subStatuses)
  );
}

function requirementInWords({ option, credentials }) {
  if (!option) return "Basic auth or a token";
  return `The option ${code(option)}${credentials ? ", Basic auth or a token" : ""}`;
}

function factsOf(info, { type, shipments, testMode }) {
  const { secret, toleranceSeconds: tolerance, stopsSending } = info;
  return table(
    ["Topic", "Detail"],
    [
      ["Secret", `${secret.name}. ${secret.where}${secret.optional ? " Requests may also come unsigned." : ""}`],
      ["Signature", info.signature],
      ["What it proves", info.proves],
      info.requires && ["Also requires", `${requirementInWords(info.requires)}. ${info.requires.reason}`],
      ["Tested against", info.testedAgainst],
      info.sendsBatches && ["Batches", "One request can hold several events."],
      testMode && ["Test mode", `The body's ${code(testMode.path)} is ${code(testMode.equals)}.`],
      tolerance !== null && [
        "Timestamp tolerance",
        tolerance ? `±${tolerance} s.` : "Not checked, unless the connection sets a tolerance.",
      ],
      typeof type === "string" && ["Type", `The body's ${code(type)}.`],
      ["Duplicate when", info.repeatRule],
      ["Response timeout", info.timeoutSeconds ? `${info.timeoutSeconds} s.${markOf(info, "timeout")}` : "Not known."],
      ["Retries", info.retries.policy + markOf(info, "retries")],
      stopsSending && ["Stops sending", `${stopsSending.when} ${stopsSending.resume}`],
      shipments && ["Shipments", shipmentsInWords(shipments)],
      info.addresses.length > 0 && ["Sends from", info.addresses.map(code).join(", ")],
      info.docsUrl && ["Vendor's documentation", `<${info.docsUrl}>`],
    ],
  );
}

function optionsOf(id) {
  const fields = Object.entries(z.toJSONSchema(optionsSchemaOf(id)).properties);
  const rows = fields.map(([name, field]) => [
    code(name),
    field.default === "" ? "none" : code(field.default),
    field.description.replace(/\{[^}]+\}|\\n/g, code) +
      (field.enum ? ` One of ${field.enum.map(code).join(", ")}.` : ""),
  ]);
  return table(["Option", "Default", "Meaning"], rows);
}

function sectionOf(provider) {
  const info = providerInfo(provider.id);
  const remarks = [...info.notes, ...info.unconfirmed.map((detail) => `† Unconfirmed: ${detail}`)];
  const events = info.eventTypes.map(({ type, description }) => [code(type), description]);
  return [
    `## ${info.name}`,
    `Where to set it up: ${info.setup.where}.${markOf(info, "setup")}`,
    list(info.setup.steps, (index) => `${index + 1}.`),
    info.setup.command &&
      `\`\`\`sh\n${info.setup.command.replaceAll("{url}", "https://hooks.example.com/in/TOKEN")}\n\`\`\``,
    factsOf(info, provider),
    list(remarks),
    info.hasOptions && optionsOf(info.id),
    events.length > 0 && table([`Event type${markOf(info, "events")}`, "Meaning"], events),
  ];
}

export function manual() {
  const sorted = PROVIDERS.toSorted((a, b) => a.name.localeCompare(b.name, "en"));
  const index = Object.entries(PROVIDER_GROUP_LABELS).flatMap(([group, title]) => {
    const rows = sorted.filter((provider) => provider.group === group).map(({ id }) => overviewRow(providerInfo(id)));
    return [`### ${title}`, table(["Provider", "Id", "Reports", "Retries for"], rows)];
  });
  const parts = [INTRODUCTION, "## Index", ...index, RULES, ...sorted.flatMap(sectionOf), ADDING];
  return `${parts.filter(Boolean).join("\n\n")}\n`;
}
