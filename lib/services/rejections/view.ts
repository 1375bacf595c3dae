import { z } from "zod";
import { REJECTION_REASONS } from "@/lib/domain/enums";
import { CAUSES } from "./finding";

export const rejectionView = z.object({
  id: z.string(),
  connectionId: z.string(),
  connectionName: z.string(),
  provider: z.string().describe("The connection's provider."),
  reason: z.enum(REJECTION_REASONS).describe("Why verification failed when the request was rejected."),
  cause: z.enum(CAUSES).describe("What is most likely wrong, under the connection's present settings."),
  hint: z.string().describe("The cause in words, and what to do. Backticks mark code."),
  otherConnectionId: z.string().nullable().describe("The connection whose secret signed it, if that is the cause."),
  wasHeld: z
    .boolean()
    .describe(
      "The request was held first, with a 200 response, because there was no secret. The vendor will not retry it.",
    ),
  junk: z
    .boolean()
    .describe("True if it has no signature of the provider's shape, and so is probably not from the vendor."),
  receivedAt: z.date(),
  callerAddress: z.string().nullable(),
  size: z.int().describe("The size of the body, in bytes."),
});

export const rejectionDetailView = rejectionView.extend({
  path: z.string().describe("What followed the token in the URL, with credentials masked."),
  headers: z.record(z.string(), z.string()).describe("The request's headers, with credentials masked."),
  hiddenHeaders: z.array(z.string()).describe("The names of the headers that are masked."),
  body: z.string().describe("The start of the body, as text. `/rejections/{id}/body` returns all of its bytes."),
  bodyTruncated: z.boolean(),
});

export type RejectionView = z.output<typeof rejectionView>;
export type RejectionDetail = z.output<typeof rejectionDetailView>;
