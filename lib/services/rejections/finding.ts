/** What is most likely wrong with a rejected request. */
export type Finding =
  | { cause: "verifies_now" }
  | { cause: "address"; address: string | null; nonPublic: boolean }
  | { cause: "credentials"; kind: "basic" | "header" | "query"; sent: boolean }
  | { cause: "other_connection"; connection: { id: string; name: string } }
  | { cause: "expired_secret"; expiredAt: Date }
  | { cause: "clock"; skewSeconds: number | undefined; toleranceSeconds: number }
  | { cause: "other_provider"; providerIds: string[]; verifies: boolean }
  | { cause: "signature_missing"; headers: string[] }
  | { cause: "no_secret" }
  | { cause: "vendor_key" }
  | { cause: "token_reused" }
  | { cause: "key_label" }
  | { cause: "signature_mismatch" }
  | { cause: "connection_deleted" }
  | { cause: "unexamined" };

export const CAUSES = [
  "verifies_now",
  "address",
  "credentials",
  "other_connection",
  "expired_secret",
  "clock",
  "other_provider",
  "signature_missing",
  "no_secret",
  "vendor_key",
  "token_reused",
  "key_label",
  "signature_mismatch",
  "connection_deleted",
  "unexamined",
] as const satisfies Finding["cause"][];

export type Cause = Finding["cause"];
