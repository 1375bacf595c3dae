"use client";

import { useState } from "react";
import { Button } from "@/components/ui/button";
import { Checkbox, Input, Textarea } from "@/components/ui/field";
import { Form, type FormProps } from "@/components/ui/form";
import type { ConnectionView } from "@/lib/services/connections/view";

interface Props {
  connection: ConnectionView;
  vendor: { name: string; addresses: string[]; sendsBatches: boolean };
  /** The provider's default timestamp tolerance, in seconds. Null if its requests carry no timestamp. */
  defaultTolerance: number | null;
  /** Undefined when the user is a viewer. */
  action?: FormProps<unknown>["action"];
}

const itemsOf = (text: string) => text.split(/[\s,]+/).filter(Boolean);

const readOnly = async () => ({ ok: true as const, value: undefined });

export function SettingsForm({ connection, vendor, defaultTolerance, action }: Props) {
  const [addresses, setAddresses] = useState(connection.allowedAddresses.join("\n"));
  const listed = itemsOf(addresses);
  const missing = vendor.addresses.filter((address) => !listed.includes(address));

  async function save(data: FormData) {
    for (const name of ["allowedAddresses", "hiddenHeaders"]) {
      const items = itemsOf(String(data.get(name)));
      // Always send one empty entry, so that an empty list clears the setting instead of being omitted.
      data.set(name, "");
      for (const item of items) data.append(name, item);
    }
    data.set("name", String(data.get("name")) || " ");
    const result = await (action ?? readOnly)(data);
    if (result.ok) return result;
    // The service's error names a list entry by its index. Quote the entry's text instead, which the user can find.
    const [, list, index] = /^(\w+)\.(\d+)$/.exec(result.error.field ?? "") ?? [];
    if (!list) return result;
    const entry = `“${data.getAll(list)[Number(index) + 1]}”`;
    return {
      ...result,
      error: { ...result.error, message: entry + result.error.message.slice(`${list}.${index}`.length) },
    };
  }

  return (
    <Form action={save} label="Settings" submit={action && "Save settings"} done="The settings are saved.">
      <input type="hidden" name="id" value={connection.id} />
      <fieldset disabled={!action} className="max-w-xl min-w-0 space-y-4">
        <Input name="name" label="Name" defaultValue={connection.name} />
        <Input
          name="silenceMinutes"
          label="Alert after silence, in minutes"
          optional
          inputMode="numeric"
          defaultValue={connection.silenceMinutes ?? ""}
          hint="Starts an alert when no event has come for this long. A day is 1440."
        />
        {defaultTolerance !== null && (
          <Input
            name="toleranceSeconds"
            label="Timestamp tolerance, in seconds"
            optional
            inputMode="numeric"
            placeholder={String(defaultTolerance)}
            defaultValue={connection.toleranceSeconds ?? ""}
            hint="How far a request's timestamp may differ from the hub's clock. 0 turns the check off, which allows replay attacks."
          />
        )}
        <div className="space-y-2">
          <Textarea
            name="allowedAddresses"
            label="Allowed addresses"
            optional
            mono
            value={addresses}
            onChange={(event) => setAddresses(event.target.value)}
            hint="One IP address or CIDR range per line. Leave empty to allow all. Behind a proxy, set TRUSTED_PROXIES first."
          />
          {action && missing.length > 0 && (
            <Button size="sm" onClick={() => setAddresses([...listed, ...missing].join("\n"))}>
              Add the addresses that {vendor.name} publishes
            </Button>
          )}
        </div>
        <Input
          name="hiddenHeaders"
          label="Hidden headers"
          optional
          mono
          defaultValue={connection.hiddenHeaders.join(", ")}
          hint="Further headers that carry credentials, separated by commas. From now on they are never shown or forwarded. Authorization and cookie headers are always hidden."
        />
        <Checkbox
          name="deduplicate"
          label="Deduplicate requests"
          defaultChecked={connection.deduplicate}
          hint="When this is off, a vendor's retry or a replayed request is forwarded as a new event. Only an admin may turn it off."
        />
        {vendor.sendsBatches && (
          <Checkbox
            name="splitBatches"
            label="Split batches"
            defaultChecked={connection.splitBatches}
            hint={`${vendor.name} can send several items in one request. This makes each an event of its own, in the same envelope.`}
          />
        )}
      </fieldset>
    </Form>
  );
}
