import { cache } from "react";
import { hasRole } from "@/lib/domain/enums";
import type { TeamContext } from "@/lib/services/context";
import { listDepartures } from "@/lib/services/members/departures";

/** The departures that this member may review. The layout and the Members page share one reading for each request. */
export const departuresToReview = cache(async (context: TeamContext) =>
  hasRole(context.role, listDepartures.role) ? listDepartures(context, {}) : [],
);
