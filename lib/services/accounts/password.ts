import { randomBytes, scrypt, timingSafeEqual } from "node:crypto";
import { AppError } from "@/lib/base/errors";
import { MIB } from "@/lib/base/limits";

interface Cost {
  N: number;
  r: number;
  p: number;
}

/** Each hash takes 32 MiB of memory. A stored hash records its own cost, so this can be raised later. */
const COST: Cost = { N: 2 ** 15, r: 8, p: 3 };
const KEY_BYTES = 32;

/**
 * Limits concurrent hashing. Node's four pool threads also decompress bodies and resolve DNS names, so a flood of
 * sign-ins must not occupy them all.
 */
const MAX_RUNNING = 2;
const MAX_WAITING = 100;

let running = 0;
const waiting: (() => void)[] = [];

async function withConcurrencyLimit<Value>(work: () => Promise<Value>): Promise<Value> {
  if (waiting.length >= MAX_WAITING) throw new AppError("unavailable", "The hub is busy. Try again in a moment.");
  if (running < MAX_RUNNING) running++;
  else await new Promise<void>((start) => waiting.push(start));
  try {
    return await work();
  } finally {
    const next = waiting.shift();
    if (next) next();
    else running--;
  }
}

/**
 * Derives the scrypt key. The password is normalised first, since keyboards compose the same letter in different ways.
 */
const deriveKey = (password: string, salt: Buffer, cost: Cost) =>
  withConcurrencyLimit(
    () =>
      new Promise<Buffer>((resolve, reject) =>
        scrypt(password.normalize("NFKC"), salt, KEY_BYTES, { ...cost, maxmem: 256 * MIB }, (error, key) =>
          error ? reject(error) : resolve(key),
        ),
      ),
  );

const encode = (salt: Buffer, key: Buffer) =>
  ["scrypt", COST.N, COST.r, COST.p, salt.toString("base64url"), key.toString("base64url")].join("$");

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16);
  return encode(salt, await deriveKey(password, salt, COST));
}

const DUMMY_HASH = encode(randomBytes(16), randomBytes(KEY_BYTES));

/** With no hash, this checks against a dummy one, so that the time taken does not reveal who has an account. */
export async function passwordMatches(password: string, hash: string | null | undefined): Promise<boolean> {
  const [, N, r, p, salt = "", key = ""] = (hash ?? DUMMY_HASH).split("$");
  const derived = await deriveKey(password, Buffer.from(salt, "base64url"), {
    N: Number(N),
    r: Number(r),
    p: Number(p),
  });
  return timingSafeEqual(derived, Buffer.from(key, "base64url"));
}
