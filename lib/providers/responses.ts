import type { Json } from "@/lib/base/json";
import type { Handshake, ProviderResponse } from "./types";

export const textResponse = (body: string, status = 200): ProviderResponse => ({
  status,
  contentType: "text/plain; charset=utf-8",
  body,
});

export const jsonResponse = (value: Json): ProviderResponse => ({
  contentType: "application/json",
  body: JSON.stringify(value),
});

export const emptyResponse = (status = 200): ProviderResponse => textResponse("", status);

/** The unsigned handshake that repeats a challenge as plain text. Returns undefined if there is no challenge. */
export const echo = (challenge: string | undefined): Handshake | undefined =>
  challenge === undefined ? undefined : { ...textResponse(challenge), unsigned: true };
