"use client";

import { useState } from "react";
import { Input } from "@/components/ui/field";
import { localIso } from "@/components/ui/format";
import { useLocalZone } from "@/components/ui/time";

interface Props {
  /** `from` is submitted as the local midnight that starts the chosen day, and `to` as the one that ends it. */
  name: "from" | "to";
  label: string;
  initial?: string;
}

function dayOf(name: Props["name"], time: string): string {
  const at = Date.parse(time);
  return Number.isNaN(at) ? "" : localIso(new Date(name === "to" ? at - 1 : at)).slice(0, 10);
}

const timeOf = (name: Props["name"], day: string): string =>
  day && new Date(`${day}T${name === "to" ? "24" : "00"}:00`).toISOString();

/** A field for the first or last day of a period, in the browser's time zone. */
export function DayField({ name, label, initial = "" }: Props) {
  const local = useLocalZone();
  const [day, setDay] = useState<string>();
  return (
    <>
      <input type="hidden" name={name} value={day === undefined ? initial : timeOf(name, day)} />
      <Input
        type="date"
        label={label}
        max="9999-12-30"
        value={day ?? (local ? dayOf(name, initial) : "")}
        onChange={(event) => setDay(event.target.value)}
        className="flex-[1_1_9rem]"
      />
    </>
  );
}
