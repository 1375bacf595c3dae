export * from "./read";
export type { DestinationRow } from "./view";
