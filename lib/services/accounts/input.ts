import { z } from "zod";
import { MIN_PASSWORD_LENGTH } from "@/lib/base/limits";

const MAX_PASSWORD_LENGTH = 256;

/** Email addresses are stored and compared in lower case. */
export const emailInput = z
  .string()
  .trim()
  .max(254, "must have at most 254 characters")
  .toLowerCase()
  .pipe(z.email({ pattern: z.regexes.html5Email, error: "must be an address such as name@example.com" }));

export const passwordInput = z
  .string()
  .min(1, "must not be empty")
  .max(MAX_PASSWORD_LENGTH, `must have at most ${MAX_PASSWORD_LENGTH} characters`);

export const newPasswordInput = passwordInput.min(
  MIN_PASSWORD_LENGTH,
  `must have at least ${MIN_PASSWORD_LENGTH} characters`,
);

export const tokenInput = z.string().max(200, "is too long");
