import { z } from "zod";
import { inertMessage } from "./inert";
import type { Channel } from "./types";

const MAX_ADDRESS_LENGTH = 254;

const escape = (text: string) => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

const row = ([label, value]: [string, string]) =>
  `<tr><th scope="row" style="text-align:left;vertical-align:top;padding:2px 16px 2px 0">${escape(label)}</th>` +
  `<td>${escape(value)}</td></tr>`;

export const email: Channel = {
  type: "email",
  name: "Email",
  steps: [
    "Enter the address.",
    "Open the confirmation link in the email that Hookyard sends to that address. Deliveries wait until then.",
  ],
  fields: [
    {
      name: "to",
      label: "Address",
      hint: "One mailbox or mailing list.",
      secret: false,
      optional: false,
      schema: z
        .email("The address must be one email address, such as ops@example.com.")
        .max(MAX_ADDRESS_LENGTH, `The address can have at most ${MAX_ADDRESS_LENGTH} characters.`),
    },
  ],
  urlOf: () => undefined,
  describeTarget: ({ to = "" }) => to,

  render(message, { to = "" }) {
    const { title, facts, link } = inertMessage(message);
    return {
      kind: "mail",
      to,
      // A mail reader would decode `=?…?=` in a subject into text that was never made inert.
      subject: title.replaceAll("=?", "= ?"),
      text: [title, "", ...facts.map((fact) => fact.join(": ")), "", `Open in Hookyard: ${link}`, ""].join("\n"),
      html: [
        `<div style="font:14px/1.5 system-ui,sans-serif">`,
        `<h1 style="font-size:18px">${escape(title)}</h1>`,
        `<table>${facts.map(row).join("\n")}</table>`,
        `<p><a href="${escape(link)}">Open in Hookyard</a></p>`,
        `</div>`,
      ].join("\n"),
    };
  },
};
