import { useState, type ChangeEvent } from "react";
import { Input, Select } from "@/components/ui/field";
import { localIso } from "@/components/ui/format";
import { useLocalZone } from "@/components/ui/time";
import { PERIODS, type ListFilter } from "../filter";

interface Props {
  draft: ListFilter;
  /** Changes the draft without applying it. */
  edit(change: ListFilter): void;
  apply(change: ListFilter): void;
}

/** Returns the local midnight that starts the day so many days from today. */
function midnight(days: number): string {
  const now = new Date();
  return new Date(now.getFullYear(), now.getMonth(), now.getDate() + days).toISOString();
}

/** The presets for when an event was received, and the two fields for any other period, which are in local time. */
export function PeriodFields({ draft, edit, apply }: Props) {
  const local = useLocalZone();
  const [custom, setCustom] = useState(false);
  const chosen = draft.from || draft.to || custom ? "custom" : (draft.period ?? "");

  function choose(value: string) {
    const cleared = { period: undefined, from: undefined, to: undefined };
    setCustom(value === "custom");
    if (value === "custom") edit(cleared);
    else if (value === "today") apply({ ...cleared, from: midnight(0), to: midnight(1) });
    else if (value === "yesterday") apply({ ...cleared, from: midnight(-1), to: midnight(0) });
    else apply({ ...cleared, period: value });
  }

  function timeField(name: "from" | "to") {
    const time = new Date(draft[name] ?? NaN);
    return {
      type: "datetime-local",
      max: "9999-12-31T23:59",
      value: local && !Number.isNaN(time.getTime()) ? localIso(time).slice(0, 16) : "",
      onChange({ target }: ChangeEvent<HTMLInputElement>) {
        setCustom(true);
        edit({ [name]: target.value && new Date(target.value).toISOString().replace(".000", "") });
      },
      className: "col-span-2",
    };
  }

  return (
    <>
      <Select label="Received" value={chosen} onChange={(event) => choose(event.target.value)}>
        <option value="">Any time</option>
        {PERIODS.map(({ id, label }) => (
          <option key={id} value={id}>
            {label}
          </option>
        ))}
        <option value="today">Today</option>
        <option value="yesterday">Yesterday</option>
        <option value="custom">Between…</option>
      </Select>
      {chosen === "custom" && (
        <>
          <Input {...timeField("from")} label="From (local time)" />
          <Input {...timeField("to")} label="Before (local time)" />
        </>
      )}
    </>
  );
}
