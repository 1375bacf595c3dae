import { eq } from "drizzle-orm";
import { z } from "zod";
import { DAY, later, SECOND } from "@/lib/base/clock";
import { invalid } from "@/lib/base/errors";
import { newSigningSecret } from "@/lib/crypto/standard-webhooks";
import { destinations } from "@/lib/db/schema";
import { hasSigningSecret } from "@/lib/domain/enums";
import { audit } from "../audit/record";
import { idInput, integerBetween } from "../input";
import { service } from "../service";
import { findDestination } from "./read";
import { toDestinationView } from "./view";

export const rotateSecret = service({
  role: "admin",
  input: z.strictObject({
    id: idInput,
    keepPreviousSeconds: integerBetween(0, (30 * DAY) / SECOND)
      .default(DAY / SECOND)
      .describe("For this long each request is signed with both secrets. 0 ends the old one at once."),
  }),
  run: ({ db, hub, actor }, { id, keepPreviousSeconds }) =>
    db.transaction(async (tx) => {
      const row = await findDestination(tx, id, { lock: true });
      if (!hasSigningSecret(row.type))
        throw invalid("id", "A destination of this type has no signing secret to rotate.");
      const secret = newSigningSecret();
      const overlaps = keepPreviousSeconds > 0;
      const change = {
        sealedSecret: hub.keyring.seal(secret),
        sealedPreviousSecret: overlaps ? row.sealedSecret : null,
        previousSecretExpiresAt: overlaps ? later(hub.clock(), keepPreviousSeconds * SECOND) : null,
      };
      await tx.update(destinations, change, eq(destinations.id, id));
      await audit(tx, actor, "destination.secret_rotated", id, { name: row.name, keepPreviousSeconds });
      return { ...toDestinationView(hub, { ...row, ...change }), secret };
    }),
});
