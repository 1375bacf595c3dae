import { Select } from "./field";

const OVERLAPS = {
  0: "No, expire it now",
  3600: "1 hour",
  86_400: "24 hours",
  604_800: "7 days",
  2_592_000: "30 days",
};

/** The field for how long a replaced secret stays valid. Connections and destinations both use it. */
export function OverlapSelect({ hint }: { hint?: string }) {
  return (
    <Select name="keepPreviousSeconds" label="Keep the previous secret valid" defaultValue={86_400} hint={hint}>
      {Object.entries(OVERLAPS).map(([seconds, label]) => (
        <option key={seconds} value={seconds}>
          {label}
        </option>
      ))}
    </Select>
  );
}
