import { SHIPMENT_FIELDS } from "@/lib/rules/unified-shipment";
import type { Preview } from "@/lib/services/routes/preview";

export const Suggestions = ({ id, values }: { id: string; values: readonly string[] }) => (
  <datalist id={id}>
    {[...new Set(values)].map((value) => (
      <option key={value} value={value} />
    ))}
  </datalist>
);

export interface PathSources {
  preview?: Preview;
  reportsShipments: boolean;
}

/** Suggests the paths of the previewed events, and those of a shipment if the connections report any. */
export function PathSuggestions({ id, preview, reportsShipments }: PathSources & { id: string }) {
  const shipmentPaths = reportsShipments ? SHIPMENT_FIELDS.map((field) => `$shipment.${field}`) : [];
  const eventPaths = preview?.suggestions.map(({ path }) => path) ?? [];
  return <Suggestions id={id} values={[...shipmentPaths, ...eventPaths]} />;
}

export const MissingPathWarning = () => (
  <p role="status" className="col-span-full text-xs text-warn">
    None of the recent events has this path. Check its spelling, or pick one of the suggestions.
  </p>
);
