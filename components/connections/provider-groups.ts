import type { ProviderGroup } from "@/lib/providers";

/** The heading of each group of providers, in the order in which the groups are listed. */
export const PROVIDER_GROUP_LABELS: Record<ProviderGroup, string> = {
  parcels: "Parcels and delivery",
  common: "Common senders",
  other: "Other services",
};
