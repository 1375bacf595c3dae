import { z } from "zod";
import type { Keyring } from "@/lib/crypto/keyring";
import type { Credentials } from "@/lib/db/schema";

/** A request cannot be made, or its body cannot be read, without these headers. */
const STRUCTURAL_HEADERS = new Set(["host", "content-type", "content-length", "content-encoding", "transfer-encoding"]);

/** Says why this header cannot hold a credential, if it cannot. The text follows the field's name in an error message. */
export function headerNameProblem(name: string): string | undefined {
  if (!/^[\w!#$%&'*+.^`|~-]{1,100}$/.test(name)) return "must be a header's name, such as x-api-token";
  if (STRUCTURAL_HEADERS.has(name.toLowerCase()))
    return `must not be ${name.toLowerCase()}, which carries no credential`;
  return undefined;
}

const text = (max: number) =>
  z
    .string()
    .trim()
    .min(1, "must not be empty")
    .max(max, `must have at most ${max} characters`)
    .refine((value) => !/\p{Cc}/u.test(value), "must not contain control characters");

const basic = z.strictObject({
  username: text(200).refine((name) => !name.includes(":"), "must not contain a colon"),
  password: text(1000),
});

const token = z
  .strictObject({ in: z.enum(["header", "query"], "must be header or query"), name: text(100), value: text(1000) })
  .superRefine((given, context) => {
    const refuse = (field: string, message: string) => context.addIssue({ code: "custom", path: [field], message });
    if (given.in === "query") {
      if (!/^[\w.~-]+$/.test(given.name)) refuse("name", "must have only letters, digits and . _ ~ -");
      return;
    }
    const problem = headerNameProblem(given.name);
    if (problem) refuse("name", problem);
    if (!/^[ -~]*$/.test(given.value)) refuse("value", "must be ASCII, because it is sent in a header");
  })
  .transform((given) => (given.in === "header" ? { ...given, name: given.name.toLowerCase() } : given));

export const credentialsInput = z
  .strictObject({ basic: basic.nullable().optional(), token: token.nullable().optional() })
  .nullable()
  .describe(
    "Basic auth or a token that a request must carry besides its signature. An omitted part is unchanged, and null removes it.",
  );

export const openCredentials = (keyring: Keyring, sealed: string | null): Credentials =>
  sealed === null ? {} : (JSON.parse(keyring.open(sealed)) as Credentials);

export const sealCredentials = (keyring: Keyring, credentials: Credentials): string | null =>
  credentials.basic || credentials.token ? keyring.seal(JSON.stringify(credentials)) : null;

export function mergeCredentials(current: Credentials, given: z.output<typeof credentialsInput>): Credentials {
  if (given === null) return {};
  const { basic = current.basic, token = current.token } = given;
  return { basic: basic ?? undefined, token: token ?? undefined };
}
