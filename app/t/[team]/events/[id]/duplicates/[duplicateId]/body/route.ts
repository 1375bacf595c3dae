import { bodyDownload } from "@/lib/http/download";
import { teamRoute } from "@/lib/http/team-route";
import { getDuplicateBody } from "@/lib/services/duplicates/read";

export const GET = teamRoute<"id" | "duplicateId">(async (context, _, { id, duplicateId }) =>
  bodyDownload(await getDuplicateBody(context, { id, duplicateId })),
);
