"use client";

import { useState } from "react";
import { CodeBlock } from "@/components/ui/code-block";
import { Checkbox, Fieldset, Input, Select } from "@/components/ui/field";
import { Form, Submit, type FormProps } from "@/components/ui/form";
import { SecretOnce } from "@/components/ui/secret-once";

interface Props extends Pick<FormProps<{ key: string }>, "action"> {
  appUrl: string;
  connections: { id: string; name: string }[];
}

const EXPIRY_DAYS = [7, 30, 90, 365];

export function KeyForm({ action, appUrl, connections }: Props) {
  const [limited, setLimited] = useState(false);
  const [made, setMade] = useState<{ key: string }>();
  return (
    <div>
      <Form
        action={action}
        label="New key"
        reset
        onDone={(key) => {
          setMade(key);
          setLimited(false);
        }}
        className="flex flex-wrap items-start gap-3"
      >
        <Input
          name="name"
          label="Name"
          placeholder="What will use it"
          autoComplete="off"
          className="flex-[1_1_16rem]"
        />
        <Select name="readOnly" label="Access" className="w-36">
          <option value="true">Read-only</option>
          <option value="false">Full</option>
        </Select>
        <Select name="expiresInDays" label="Expires" className="w-36">
          <option value="">Never</option>
          {EXPIRY_DAYS.map((days) => (
            <option key={days} value={days}>
              In {days} days
            </option>
          ))}
        </Select>
        {connections.length > 0 && (
          <Checkbox
            label="Limit it to some connections"
            checked={limited}
            onChange={({ target }) => setLimited(target.checked)}
            className="basis-full"
          />
        )}
        {limited && (
          <Fieldset name="connectionIds" label="Connections" className="max-h-64 basis-full overflow-y-auto">
            {/* With no box ticked this sends an empty list, which is refused. No list would mean the whole team. */}
            <input type="hidden" name="connectionIds" value="" />
            {connections.map(({ id, name }) => (
              <Checkbox key={id} name="connectionIds" value={id} label={name} />
            ))}
          </Fieldset>
        )}
        <div className="basis-full">
          <Submit>Create key</Submit>
        </div>
      </Form>
      <div role="status" className="not-empty:mt-4">
        {made && (
          <SecretOnce label="API key" value={made.key}>
            <CodeBlock
              label="Try it"
              wrap
              code={`curl -H 'Authorization: Bearer ${made.key}' '${appUrl}/api/v1/connections'`}
            />
          </SecretOnce>
        )}
      </div>
    </div>
  );
}
