import { z } from "zod";
import { PROVIDERS } from "@/lib/providers";
import { BAD_CURSOR, limitInput, pageOf } from "../paging";
import { service } from "../service";
import { providerViewOf } from "./view";

const IDS = PROVIDERS.map((provider) => provider.id);

export const listProviders = service({
  role: "viewer",
  input: z.strictObject({
    limit: limitInput.unwrap().default(200).describe("The most providers in a page. By default that is all of them."),
    cursor: z
      .string()
      .refine((id) => IDS.includes(id), BAD_CURSOR)
      .optional(),
  }),
  async run(_context, { limit, cursor }) {
    const start = cursor === undefined ? 0 : IDS.indexOf(cursor) + 1;
    return pageOf(IDS.slice(start, start + limit + 1).map(providerViewOf), limit);
  },
});
