import { getStorage, storageView, updateStorage } from "@/lib/services/teams/storage";
import { endpoint } from "../endpoint";

export const storageEndpoints = [
  endpoint({
    method: "GET",
    path: "/storage",
    summary: "Get the team's storage and quota",
    service: getStorage,
    response: { status: 200, view: storageView },
  }),
  endpoint({
    method: "PATCH",
    path: "/storage",
    summary: "Choose what happens when the storage is full",
    service: updateStorage,
    response: { status: 200, view: storageView },
  }),
];
