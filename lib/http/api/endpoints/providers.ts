import { discoverConnectionScheme, discoveryView } from "@/lib/services/connections/discover-scheme";
import { trialView, tryScheme } from "@/lib/services/connections/try-scheme";
import { pageView } from "@/lib/services/paging";
import { listProviders } from "@/lib/services/providers/list";
import { providerView } from "@/lib/services/providers/view";
import { endpoint } from "../endpoint";

export const providerEndpoints = [
  endpoint({
    method: "GET",
    path: "/providers",
    summary: "List the providers",
    description: "The same for every team.",
    service: listProviders,
    response: { status: 200, view: pageView(providerView) },
  }),
  endpoint({
    method: "POST",
    path: "/providers/custom/try",
    summary: "Try a custom scheme",
    description: "Verifies a pasted, rejected or held request under a scheme, and stores nothing.",
    service: tryScheme,
    response: { status: 200, view: trialView },
  }),
  endpoint({
    method: "POST",
    path: "/providers/custom/discover",
    summary: "Work out a custom connection's scheme",
    description: "Tries the usual schemes on a held or rejected request. With `save`, it saves the one that matches.",
    service: discoverConnectionScheme,
    response: { status: 200, view: discoveryView },
  }),
];
