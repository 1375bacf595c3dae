import { generateKeyPairSync, sign } from "node:crypto";
import tls from "node:tls";
import { onTestFinished, vi } from "vitest";

// Node reads certificates but cannot make one, and a key kept in the tree would set off every secret scanner.

function der(tag: number, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat(parts);
  const { length } = body;
  const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
  return Buffer.concat([Buffer.from([tag, ...size]), body]);
}

const hex = (digits: string) => Buffer.from(digits, "hex");
const sequence = (...parts: Buffer[]) => der(0x30, ...parts);
const newYear = (year: number) => der(0x18, Buffer.from(`${year}0101000000Z`));

const VERSION_3 = der(0xa0, der(0x02, hex("02")));
const SERIAL = der(0x02, hex("01"));
const ECDSA_SHA256 = sequence(der(0x06, hex("2a8648ce3d040302")));
const COMMON_NAME = der(0x06, hex("550403"));
const ALT_NAMES = der(0x06, hex("551d11"));

/**
 * A self-signed certificate for a host name, as the options of a TLS server. With `certifiedKey` it holds that public
 * key instead, as a vendor's signing certificate does.
 */
export function certificateFor(host: string, { from = 2020, until = 2999, certifiedKey = undefined } = {}) {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const name = sequence(der(0x31, sequence(COMMON_NAME, der(0x0c, Buffer.from(host)))));
  const validity = sequence(newYear(from), newYear(until));
  const extensions = der(0xa3, sequence(sequence(ALT_NAMES, der(0x04, sequence(der(0x82, Buffer.from(host)))))));
  const key = (certifiedKey ?? publicKey).export({ type: "spki", format: "der" });
  const signed = sequence(VERSION_3, SERIAL, ECDSA_SHA256, name, validity, name, key, extensions);
  const whole = sequence(signed, ECDSA_SHA256, der(0x03, hex("00"), sign("sha256", signed, privateKey)));
  return {
    key: privateKey.export({ type: "pkcs8", format: "pem" }),
    cert: `-----BEGIN CERTIFICATE-----\n${whole.toString("base64").replace(/.{1,64}/g, "$&\n")}-----END CERTIFICATE-----\n`,
  };
}

/** Until the test ends, this process trusts that certificate alone. Its name and dates are still checked. */
export function trust({ cert }: { cert: string }): void {
  const { connect } = tls;
  const trusting = vi.spyOn(tls, "connect");
  trusting.mockImplementation(((options, ready) => connect({ ...options, ca: cert }, ready)) as typeof connect);
  onTestFinished(() => trusting.mockRestore());
}
