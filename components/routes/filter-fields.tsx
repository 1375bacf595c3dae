"use client";

import { Plus, X } from "lucide-react";
import { useId } from "react";
import { Button } from "@/components/ui/button";
import { Code } from "@/components/ui/code-block";
import { Fieldset, Input, Select } from "@/components/ui/field";
import { SHIPMENT_STATUSES } from "@/lib/domain/shipments";
import { SHIPMENT_FIELDS } from "@/lib/rules/unified-shipment";
import { takesValue, TESTS, type ConditionRow } from "./condition";
import type { DraftProps } from "./draft";

const STATUS_PATH = "$shipment.status";
const EXCEPTIONS: ConditionRow = { path: STATUS_PATH, test: "eq", text: "exception" };
const TYPED = { autoComplete: "off", autoCapitalize: "none", spellCheck: false, hideLabel: true, mono: true } as const;

interface RowProps {
  index: number;
  row: ConditionRow;
  /** The prefix of the ids of the `<datalist>` elements that hold suggestions. */
  lists: string;
  /** Replaces this row with the given rows. Called with no arguments, it removes the row. */
  replace(...rows: ConditionRow[]): void;
}

function Row({ index, row, lists, replace }: RowProps) {
  const name = `filter.${index}`;
  const label = `Condition ${index + 1}`;
  return (
    <div className="grid grid-cols-[10rem_1fr_auto] items-start gap-2 rounded-md border bg-canvas p-2">
      <Input
        name={`${name}.path`}
        label={`${label} path`}
        placeholder="data.status"
        list={`${lists}-paths`}
        value={row.path}
        onChange={(event) => replace({ ...row, path: event.target.value })}
        className="col-span-2"
        {...TYPED}
      />
      <Button variant="ghost" aria-label={`Remove condition ${index + 1}`} onClick={() => replace()}>
        <X aria-hidden />
      </Button>
      <Select
        label={`${label} test`}
        value={row.test}
        onChange={(event) => replace({ ...row, test: event.target.value as ConditionRow["test"] })}
        className="max-sm:col-span-3"
        hideLabel
      >
        {Object.entries(TESTS).map(([test, words]) => (
          <option key={test} value={test}>
            {words}
          </option>
        ))}
      </Select>
      {takesValue(row.test) && (
        <Input
          name={`${name}.value`}
          label={`${label} value`}
          placeholder={row.test === "in" ? "one, another" : "Value"}
          list={row.path === STATUS_PATH ? `${lists}-statuses` : undefined}
          value={row.text}
          onChange={(event) => replace({ ...row, text: event.target.value })}
          className="col-span-3 sm:col-span-2"
          {...TYPED}
        />
      )}
    </div>
  );
}

const Suggestions = ({ id, values }: { id: string; values: readonly string[] }) => (
  <datalist id={id}>
    {[...new Set(values)].map((value) => (
      <option key={value} value={value} />
    ))}
  </datalist>
);

const hint = (
  <>
    All conditions must match. A path refers to the body, unless it starts with <Code>$headers.</Code> or{" "}
    <Code>$shipment.</Code> instead. Put quotes around a number that is a string in the payload.
  </>
);

interface Props extends DraftProps {
  /** The paths found in recent events, offered as suggestions. */
  paths: string[];
  reportsShipments: boolean;
}

export function FilterFields({ draft: { conditions }, change, paths, reportsShipments }: Props) {
  const lists = useId();
  const add = (row: ConditionRow) => change({ conditions: [...conditions, row] });
  const shipmentPaths = reportsShipments ? SHIPMENT_FIELDS.map((field) => `$shipment.${field}`) : [];
  return (
    <Fieldset name="filter" label="Conditions" hint={hint}>
      {conditions.map((row, index) => (
        <Row
          key={index}
          index={index}
          row={row}
          lists={lists}
          replace={(...rows) => change({ conditions: conditions.toSpliced(index, 1, ...rows) })}
        />
      ))}
      <div className="flex flex-wrap gap-2">
        <Button size="sm" onClick={() => add({ path: "", test: "eq", text: "" })}>
          <Plus aria-hidden /> Add a condition
        </Button>
        {reportsShipments && !conditions.some(({ path }) => path === STATUS_PATH) && (
          <Button size="sm" onClick={() => add(EXCEPTIONS)}>
            Only shipment exceptions
          </Button>
        )}
        <Suggestions id={`${lists}-paths`} values={[...shipmentPaths, ...paths]} />
        <Suggestions id={`${lists}-statuses`} values={SHIPMENT_STATUSES} />
      </div>
    </Fieldset>
  );
}
