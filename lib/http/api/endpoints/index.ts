import type { Endpoint } from "../endpoint";
import { alertEndpoints } from "./alerts";
import { configEndpoints } from "./config";
import { connectionEndpoints } from "./connections";
import { deliveryEndpoints } from "./deliveries";
import { destinationEndpoints } from "./destinations";
import { eventEndpoints } from "./events";
import { listenerEndpoints } from "./listeners";
import { providerEndpoints } from "./providers";
import { pullEndpoints } from "./pull";
import { rejectionEndpoints } from "./rejections";
import { overviewEndpoints } from "./overview";
import { replayEndpoints } from "./replays";
import { routeEndpoints } from "./routes";
import { searchEndpoints } from "./search";
import { shipmentEndpoints } from "./shipments";
import { storageEndpoints } from "./storage";

export const ENDPOINTS: Endpoint[] = [
  // One line for each resource, in the order of the reference page.
  ...providerEndpoints,
  ...connectionEndpoints,
  ...rejectionEndpoints,
  ...destinationEndpoints,
  ...pullEndpoints,
  ...routeEndpoints,
  ...eventEndpoints,
  ...deliveryEndpoints,
  ...replayEndpoints,
  ...listenerEndpoints,
  ...shipmentEndpoints,
  ...searchEndpoints,
  ...alertEndpoints,
  ...overviewEndpoints,
  ...storageEndpoints,
  ...configEndpoints,
];
