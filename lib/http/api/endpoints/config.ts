import { appliedView, applyConfig } from "@/lib/services/config/apply";
import { documentSchema } from "@/lib/services/config/document";
import { exportConfig } from "@/lib/services/config/read";
import { endpoint } from "../endpoint";

export const configEndpoints = [
  endpoint({
    method: "GET",
    path: "/config",
    summary: "Export the configuration",
    description: 'The connections, destinations and routes, with `{"savedSecret": true}` in the place of each secret.',
    service: exportConfig,
    response: { status: 200, view: documentSchema },
  }),
  endpoint({
    method: "POST",
    path: "/config/apply",
    summary: "Apply a configuration",
    description:
      'Makes the team match the document, or on any error changes nothing. `{"savedSecret": true}` keeps a saved secret.',
    service: applyConfig,
    response: { status: 200, view: appliedView },
  }),
];
