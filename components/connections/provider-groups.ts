import type { ProviderGroup } from "@/lib/providers";

/** The heading of each group of providers, in the order in which the groups are listed. */
export const PROVIDER_GROUP_LABELS: Record<ProviderGroup, string> = {
  parcels: "Parcels and delivery",
  commerce: "Shops and accounting",
  payments: "Payments",
  messaging: "Email and messaging",
  developer: "Developer tools",
  cloud: "Cloud and AI platforms",
  office: "Office and customer tools",
  other: "Other services",
  common: "Any other sender",
};
