/** The filters in the URL of the list. They have the names that the API has for them. */
export const QUERY_NAMES = ["reference", "search", "carrier", "from", "to", "status", "silent", "handled"] as const;

export type ShipmentQuery = Partial<Record<(typeof QUERY_NAMES)[number], string>>;
