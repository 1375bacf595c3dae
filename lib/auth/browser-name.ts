import { userAgentFromString } from "next/server";

/** Describes a `User-Agent` as, for example, "Firefox on Windows". */
export function browserName(userAgent: string | null): string {
  if (!userAgent) return "Unknown browser";
  const { browser, os } = userAgentFromString(userAgent);
  return [browser.name ?? "Unknown browser", os.name].filter(Boolean).join(" on ");
}
