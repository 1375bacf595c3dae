import { createHash, sign } from "node:crypto";
import { expect, it } from "vitest";
import { configured, FORM, hmac, inbound, KEY, keyOf, outcome, PUBLIC_URL } from "./requests";
import { keyPair, senderOf } from "./senders";

// Each signature here is genuine, and is sent with a request that its vendor never made.

const rsa = (text) => sign("sha256", Buffer.from(text), keyPair("rsa").privateKey).toString("base64");

it("refuses an SNS message of another topic whose text is divided into fields at other places", () => {
  const { subject, options, vendorKeys } = senderOf("aws-sns");
  const ours = `Message\nhello\nMessageId\n1\nTimestamp\nt\nTopicArn\n${options.topicArns}\nType\n`;
  const verdict = (Type) => {
    const fields = { Message: "hello", MessageId: "1", Timestamp: "t", TopicArn: options.topicArns, Type };
    const proof = { SignatureVersion: "2", SigningCertURL: "https://sns.us-east-1.amazonaws.com/a.pem" };
    return outcome(
      subject,
      inbound({ ...fields, ...proof, Signature: rsa(`${ours}${Type}\n`) }, {}, { vendorKeys }),
      [],
    );
  };
  // AWS signs this text for anyone who publishes its first lines as a message to a topic of their own.
  const theirs =
    "\nMessageId\n2\nTimestamp\nt\nTopicArn\narn:aws:sns:us-east-1:999999999999:theirs\nType\nNotification";
  expect([verdict("Notification"), verdict(`Notification${theirs}`)]).toEqual(["ok", "signature_invalid"]);
});

it("refuses another Wise customer's event that is labelled as a form", () => {
  const subject = configured("wise", { options: { subscriptionId: "ours" } });
  const key = keyOf(keyPair("rsa").publicKey.export({ type: "spki", format: "pem" }));
  // In UTF-16 the body is no JSON, and the reference that the other customer chose is a field of the form.
  const body = JSON.stringify({ subscription_id: "theirs", reference: "&subscription_id=ours&" });
  const contentType = `${FORM["content-type"]}; charset=utf-16le`;
  const request = inbound(body, { "content-type": contentType, "x-signature-sha256": rsa(body) });
  expect(request.payload.value.subscription_id).toBe("ours");
  expect(outcome(subject, request, [key])).toBe("signature_invalid");
});

it("refuses an older HubSpot signature with anything before or after the JSON", () => {
  const subject = configured("hubspot", { options: { olderSignatures: "accepted" } });
  const verdict = (body) => {
    const signature = createHash("sha256").update(KEY.secret).update(body).digest("hex");
    return outcome(subject, inbound(body, { "x-hubspot-signature": signature }));
  };
  // The first is what version 2 signs. The hash of the second follows from that of "[]", without the secret.
  const forged = [`POST${PUBLIC_URL}[]`, Buffer.from("[]\x80\0\0\0[1]", "latin1")];
  expect(["[]", ...forged].map(verdict)).toEqual(["ok", "signature_invalid", "signature_invalid"]);
});

it("refuses Vonage's parameters if one has been moved into the name of the next", () => {
  const sig = hmac("&messageId=1&status=failed&timestamp=5");
  const passes = (fields) => outcome(configured("vonage"), inbound({ messageId: "1", ...fields, sig })) === "ok";
  expect([passes({ status: "failed", timestamp: "5" }), passes({ "status=failed&timestamp": "5" })]).toEqual([
    true,
    false,
  ]);
});
