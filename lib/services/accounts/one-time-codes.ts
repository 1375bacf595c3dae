import { randomBytes } from "node:crypto";
import { Secret, TOTP } from "otpauth";
import { hashToken } from "@/lib/crypto/tokens";

export const RECOVERY_CODES = 10;

/** Returns a TOTP secret of 160 bits in base32. Codes have the defaults that every app supports: six digits, 30 s. */
export const newTotpSecret = (): string => new Secret({ size: 20 }).base32;

/** Returns the `otpauth:` URI that an authenticator app reads from a QR code. */
export const totpUri = (secret: string, label: string): string =>
  new TOTP({ issuer: "Hookyard", label, secret }).toString();

/** People type codes with spaces, with or without hyphens, and in either case. */
const normalise = (code: string) => code.replace(/[\s-]/g, "").toLowerCase();

/** Returns the time step that a code belongs to, or null if it is wrong. Clocks may differ by one step. */
export function stepOfCode(secret: string, code: string, now: Date): number | null {
  const token = normalise(code);
  if (!/^\d{6}$/.test(token)) return null;
  const totp = new TOTP({ secret });
  const timestamp = now.getTime();
  const offset = totp.validate({ token, timestamp, window: 1 });
  return offset === null ? null : totp.counter({ timestamp }) + offset;
}

/** Each code has 80 random bits, which is enough for it to be stored under a fast hash. */
export const newRecoveryCodes = (): string[] =>
  Array.from({ length: RECOVERY_CODES }, () => randomBytes(10).toString("hex").match(/.{5}/g)!.join("-"));

export const hashRecoveryCode = (code: string): string => hashToken(normalise(code));
