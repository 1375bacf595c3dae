import { createHash, randomBytes, timingSafeEqual } from "node:crypto";

/** Returns 192 random bits as URL-safe text. */
export const newToken = (prefix = ""): string => prefix + randomBytes(24).toString("base64url");

const digest = (text: string): Buffer => createHash("sha256").update(text).digest();

/**
 * Returns the hash that is stored in place of an API key or a one-time token. They are random, so a fast hash is
 * enough.
 */
export const hashToken = (token: string): string => digest(token).toString("hex");

/** Compares two secrets in constant time. Hashing them first also hides their lengths. */
export const sameSecret = (a: string, b: string): boolean => timingSafeEqual(digest(a), digest(b));
