import { createPrivateKey, X509Certificate, type KeyObject } from "node:crypto";
import { createSecureContext } from "node:tls";
import { z } from "zod";
import { KIB } from "@/lib/base/limits";
import type { ClientCertificate } from "@/lib/net/outbound";

const MAX_PEM_LENGTH = 32 * KIB;

const pem = z.string("must be text in PEM format").max(MAX_PEM_LENGTH, "must be at most 32 KiB");

function problemWith({ cert, key }: ClientCertificate): [field: string, message: string] | undefined {
  let certificate: X509Certificate;
  let privateKey: KeyObject;
  try {
    certificate = new X509Certificate(cert);
  } catch {
    return ["cert", "must be a certificate in PEM format, which starts with -----BEGIN CERTIFICATE-----"];
  }
  if (key.includes("ENCRYPTED")) return ["key", "must have no passphrase; `openssl pkey -in key.pem` removes it"];
  try {
    privateKey = createPrivateKey(key);
  } catch {
    return ["key", "must be a private key in PEM format"];
  }
  if (!certificate.checkPrivateKey(privateKey))
    return ["key", "does not match the certificate, which must come before its chain"];
  try {
    createSecureContext({ cert, key });
  } catch {
    return ["cert", "cannot be used for TLS: its chain is damaged, or its key is too weak"];
  }
}

export const clientCertificateInput = z
  .strictObject({
    cert: pem.describe("The certificate in PEM format, followed by its intermediate certificates if it has any."),
    key: pem.describe("Its private key in PEM format, without a passphrase."),
  })
  .superRefine((given, context) => {
    const problem = problemWith(given);
    if (problem) context.addIssue({ code: "custom", path: [problem[0]], message: problem[1] });
  })
  .describe("For mutual TLS. It is presented to the destination and to its token URL, and is never shown again.");

export const clientCertificateView = z.object({ subject: z.string(), expiresAt: z.date() });

export function describeCertificate({ cert }: ClientCertificate): z.output<typeof clientCertificateView> {
  const { subject = "", validTo } = new X509Certificate(cert);
  return { subject: subject.replaceAll("\n", ", "), expiresAt: new Date(validTo) };
}
