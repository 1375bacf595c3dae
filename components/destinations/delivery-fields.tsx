"use client";

import { useState } from "react";
import { Checkbox, Input, Select } from "@/components/ui/field";
import { DEFAULT_RETRY_SCHEDULE, RETRY_PRESETS } from "@/lib/rules/schedule";
import type { DestinationView } from "@/lib/services/destinations/view";
import type { KindInfo } from "./form-values";
import { presetOf, scheduleInWords } from "./schedule";

export function DeliveryFields({ kind, saved }: { kind: KindInfo; saved?: DestinationView }) {
  const schedule = saved?.retrySchedule ?? DEFAULT_RETRY_SCHEDULE;
  const rate = saved ? saved.rateLimit : kind.rate;
  const [preset, setPreset] = useState(presetOf(schedule)?.id ?? "custom");
  return (
    <>
      <Select name="retryPreset" label="Retries" value={preset} onChange={(event) => setPreset(event.target.value)}>
        {RETRY_PRESETS.map((each) => (
          <option key={each.id} value={each.id}>
            {scheduleInWords(each.schedule)}
          </option>
        ))}
        <option value="custom">Custom retry schedule</option>
      </Select>
      {preset === "custom" && (
        <Input
          name="retrySchedule"
          label="Delays in seconds"
          hint="The delay before each retry, separated by commas. If the last retry fails, the delivery becomes a dead letter."
          defaultValue={schedule.join(", ")}
          mono
        />
      )}
      <div className="grid grid-cols-2 gap-x-3 gap-y-4">
        <Input
          name="timeoutSeconds"
          label="Timeout in seconds"
          hint={kind.type === "pull" ? "How long a consumer has to acknowledge a delivery." : undefined}
          inputMode="decimal"
          defaultValue={saved?.timeoutSeconds ?? 15}
        />
        <Input
          name="maxConcurrency"
          label="Concurrent attempts"
          hint={kind.type === "pull" ? "How many deliveries may be fetched but not yet acknowledged." : undefined}
          inputMode="numeric"
          defaultValue={saved?.maxConcurrency ?? 10}
        />
        <Input
          name="rateLimit.count"
          label="Rate limit"
          hint="Attempts per period, evenly spaced. Leave empty for no limit."
          inputMode="numeric"
          defaultValue={rate?.count}
        />
        <Input
          name="rateLimit.seconds"
          label="Period in seconds"
          inputMode="numeric"
          defaultValue={rate?.seconds ?? 1}
        />
      </div>
      <Checkbox
        name="ordered"
        label="Keep the order of events"
        hint="Sends one delivery at a time. A failing delivery holds back the rest until it succeeds, runs out of retries or is cancelled."
        defaultChecked={saved?.ordered}
      />
    </>
  );
}
