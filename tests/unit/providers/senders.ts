import { generateKeyPairSync } from "node:crypto";
import { z } from "zod";
import { findProvider, optionsSchemaOf, secretProblem } from "@/lib/providers";
import { configured, KEY, keyOf, OTHER_KEY, sampleOf } from "./requests";

const SIZES = { rsa: { modulusLength: 2048 }, ec: { namedCurve: "P-256" }, ed25519: {} };
const pairs = new Map();

/** Returns the same key pair for the same type and name, because making an RSA key is slow. */
export function keyPair(type, name = "right") {
  if (!pairs.has(type + name)) pairs.set(type + name, generateKeyPairSync(type, SIZES[type]));
  return pairs.get(type + name);
}

/** A secret that the provider can use: the usual one, or else one in hex, with a key pair if the vendor has one. */
function keyFor(id, usual) {
  const { publicKey: kind } = findProvider(id).scheme;
  const pair = kind && keyPair(kind.type, usual.id);
  const hex = Buffer.from(usual.secret).toString("hex");
  const shared = secretProblem(id, usual.secret) === undefined ? usual.secret : hex;
  const secret = kind?.fetched === false ? pair.publicKey.export({ type: "spki", format: "pem" }) : shared;
  return { ...keyOf(secret, usual.id), privateKey: pair?.privateKey };
}

/** An option that a provider requires takes the first of the `examples` in its schema. */
function requiredOptions(id) {
  const name = findProvider(id).requires?.option;
  return name ? { [name]: z.toJSONSchema(optionsSchemaOf(id), { io: "input" }).properties[name].examples[0] } : {};
}

/** Plays the vendor of any provider: it has the right key and a wrong one, and publishes the right public key. */
export function senderOf(id) {
  const options = requiredOptions(id);
  const provider = findProvider(id);
  const scheme = provider.options?.apply(options).scheme ?? provider.scheme;
  const subject = configured(id, { options });
  const [key, otherKey] = [KEY, OTHER_KEY].map((usual) => keyFor(id, usual));
  const fetched = scheme.publicKey?.fetched;
  const vendorKeys = fetched ? [{ id: null, publicKey: keyPair(scheme.publicKey.type).publicKey }] : undefined;
  const sample = (type, signer = key) => ({ ...sampleOf(subject, type, signer), vendorKeys });
  return {
    options,
    scheme,
    subject,
    key,
    otherKey,
    vendorKeys,
    sample,
    takesSecret: !(fetched && scheme.needsNoSecret),
  };
}
