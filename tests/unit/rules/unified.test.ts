import { HTTP, type CloudEvent } from "cloudevents";
import fc from "fast-check";
import { expect, test } from "vitest";
import { toUnified } from "@/lib/rules/unified";
import { eventView } from "@/tests/support/event-view";

function unified(given) {
  const { contentType, body } = toUnified(eventView(given), "https://hub.example.com");
  const text = body.toString();
  expect((HTTP.toEvent({ headers: { "content-type": contentType }, body: text }) as CloudEvent).validate()).toBe(true);
  return { text, event: JSON.parse(text) };
}

test("an event becomes a CloudEvent with its shipments", () => {
  expect(unified({ body: '{"a":1}', reports: [{ carrier: "DHL" }] }).event).toEqual({
    specversion: "1.0",
    id: "evt_1",
    source: "https://hub.example.com/connections/con_1",
    type: "tracker.updated",
    subject: "REF-1",
    time: "2026-03-01T10:00:00.000Z",
    datacontenttype: "application/json",
    data: {
      provider: "easypost",
      payload: { a: 1 },
      payloadEncoding: "json",
      shipments: [
        {
          reference: "REF-1",
          status: "in_transit",
          providerStatus: "MOVING",
          occurredAt: "2026-03-01T09:30:00.000Z",
          carrier: "DHL",
        },
      ],
    },
  });
});

test("JSON keeps its own text, without a byte-order mark", () => {
  const json = '{ "id": 12345678901234567890, "price": 1.10, "e": 1E400, "s": "$& \\u0000", "s": 2 }\n';
  expect(unified({ body: `\ufeff${json}` }).text).toContain(`"payload":${json}}}`);
});

const deep = "[".repeat(5000) + "]".repeat(5000);

test.each([
  ["a form", "a=1&a=2&b=%C3%BC", "application/x-www-form-urlencoded", "form", { a: ["1", "2"], b: "ü" }],
  ["text", 'a,"b"', "text/csv", "text", 'a,"b"'],
  ["text in another charset", Buffer.from("Köln", "latin1"), "text/plain; charset=iso-8859-1", "text", "Köln"],
  ["JSON in UTF-16", Buffer.from('{"a":"ü"}', "utf16le"), "application/json", "json", { a: "ü" }],
  ["text that would close the envelope", '1},"id":{"a":1', "application/json", "text", '1},"id":{"a":1'],
  ["JSON that is too deep", deep, "application/json", "text", deep],
  ["binary", Buffer.from([0x89, 0xff, 1]), "image/png", "base64", "if8B"],
  ["nothing", "", "", "text", ""],
  ["null", "null", "", "json", null],
])("%s is carried whole", (_, body, contentType, payloadEncoding, payload) => {
  expect(unified({ body, contentType }).event.data).toEqual({
    provider: "easypost",
    shipments: [],
    payloadEncoding,
    payload,
  });
});

test("a body that is not valid in its charset also comes as its bytes", () => {
  const json = Buffer.from('{"city":"Köln"}', "latin1");
  for (const given of [{ body: json }, { body: "city=K%F6ln", contentType: "application/x-www-form-urlencoded" }]) {
    const { payload, payloadBase64 } = unified(given).event.data;
    expect(payload).toEqual({ city: "K\ufffdln" });
    expect(Buffer.from(payloadBase64, "base64")).toEqual(Buffer.from(given.body));
  }
});

test("any type and any body give a valid CloudEvent", () => {
  const bodies = fc.oneof(fc.json(), fc.string({ unit: "binary" }), fc.uint8Array().map(Buffer.from));
  const property = fc.property(
    fc.string({ unit: "binary" }),
    bodies,
    fc.option(fc.constant("con_1")),
    (type, body, connectionId) => {
      expect(unified({ type, body, connectionId }).event).toMatchObject({ id: "evt_1", type: type || "unknown" });
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("XML keeps its text as the payload, and is parsed in fields", () => {
  const dataOf = (given) => JSON.parse(toUnified(eventView(given), "https://hub.example").body.toString()).data;
  expect(dataOf({ body: "<a>1</a>" })).toMatchObject({ payload: "<a>1</a>", fields: { a: "1" } });
  expect(dataOf({ body: '{"a":1}' })).not.toHaveProperty("fields");
  expect(dataOf({ body: "a=1", contentType: "application/x-www-form-urlencoded" })).not.toHaveProperty("fields");
});
