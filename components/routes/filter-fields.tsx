"use client";

import { Plus, X } from "lucide-react";
import { Fragment, useId } from "react";
import { Button } from "@/components/ui/button";
import { Code } from "@/components/ui/code-block";
import { Fieldset, Input, Select } from "@/components/ui/field";
import { nothingHasFocus } from "@/components/ui/keyboard";
import { SHIPMENT_STATUSES } from "@/lib/domain/shipments";
import type { Preview } from "@/lib/services/routes/preview";
import { rowNames, rowQuotedIn, takesValue, TESTS, writeValue, type ConditionRow } from "./condition";
import type { DraftProps } from "./draft";
import { MissingPathWarning, PathSuggestions, Suggestions } from "./suggestions";

const STATUS_PATH = "$shipment.status";
const EXCEPTIONS: ConditionRow = { path: STATUS_PATH, test: "eq", text: "exception" };
const TYPED = { autoComplete: "off", autoCapitalize: "none", spellCheck: false, hideLabel: true, mono: true } as const;

interface RowProps {
  index: number;
  /** The name that the service's errors give to this row. */
  name: string;
  row: ConditionRow;
  /** The id of the `<datalist>` that holds the suggested paths. */
  pathList: string;
  /** The values to suggest, as they would be typed. */
  values: readonly string[];
  /** True if none of the recent events has the row's path. */
  missing: boolean;
  /** True if this condition keeps out the event that the user came from. Its value then gets the focus. */
  skipsEvent: boolean;
  /** Replaces this row with the given rows. Called with no arguments, it removes the row. */
  replace(...rows: ConditionRow[]): void;
}

function offerForEditing(input: HTMLInputElement | null) {
  if (!input || !nothingHasFocus()) return;
  input.focus();
  input.select();
}

function Row({ index, name, row, pathList, values, missing, skipsEvent, replace }: RowProps) {
  const valueList = useId();
  const label = `Condition ${index + 1}`;
  return (
    <div className="grid grid-cols-[10rem_1fr_auto] items-start gap-2 rounded-md border bg-canvas p-2">
      <Input
        name={`${name}.path`}
        label={`${label} path`}
        placeholder="data.status"
        list={pathList}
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
          ref={skipsEvent ? offerForEditing : undefined}
          name={`${name}.value`}
          label={`${label} value`}
          placeholder={row.test === "in" ? "one, another" : "Value"}
          list={valueList}
          value={row.text}
          onChange={(event) => replace({ ...row, text: event.target.value })}
          className="col-span-3 sm:col-span-2"
          {...TYPED}
        />
      )}
      <Suggestions id={valueList} values={values} />
      {missing && <MissingPathWarning />}
    </div>
  );
}

const hint = (
  <>
    A path names a field of the body, such as <Code>items.*.sku</Code>. You can also use <Code>$headers.name</Code>,{" "}
    <Code>$query.name</Code>, <Code>$method</Code>, <Code>$path</Code> for the path of the URL, and{" "}
    <Code>$shipment.status</Code> and the like for the parcel that the event reports. “A or B and C” means “(A or B) and
    C”. Put quotes around a number that is a string in the payload.
  </>
);

interface Props extends DraftProps {
  /** The latest preview, which has the paths and values of recent events. */
  preview: Preview | undefined;
  reportsShipments: boolean;
  /** Why the rules skip the event that the user came from, if they do. */
  whySkipped?: string;
}

export function FilterFields({ draft: { conditions }, change, preview, reportsShipments, whySkipped = "" }: Props) {
  const pathList = useId();
  const names = rowNames(conditions);
  const skipping = rowQuotedIn(whySkipped, conditions);
  const suggestions = preview?.suggestions ?? [];
  const add = (row: ConditionRow) => change({ conditions: [...conditions, row] });

  function replace(index: number, rows: ConditionRow[]): void {
    const changed = conditions.toSpliced(index, 1, ...rows);
    // When the first row of a group is removed, the next one starts the group instead of joining the one above.
    const next = changed[index];
    if (rows.length === 0 && !conditions[index]!.or && next) changed[index] = { ...next, or: false };
    change({ conditions: changed });
  }

  function valuesFor(path: string): readonly string[] {
    if (path === STATUS_PATH) return SHIPMENT_STATUSES;
    return suggestions.find((each) => each.path === path)?.values.map(writeValue) ?? [];
  }

  return (
    <Fieldset name="filter" label="Conditions" hint={hint}>
      {conditions.map((row, index) => (
        <Fragment key={index}>
          {index > 0 && (
            <Select
              label={`How condition ${index + 1} joins the one above`}
              value={row.or ? "or" : "and"}
              onChange={(event) => replace(index, [{ ...row, or: event.target.value === "or" }])}
              className={row.or ? "ml-6 w-20" : "w-20"}
              hideLabel
            >
              <option>and</option>
              <option>or</option>
            </Select>
          )}
          <div className={row.or ? "ml-6" : undefined}>
            <Row
              index={index}
              name={names[index]!}
              row={row}
              pathList={pathList}
              values={valuesFor(row.path.trim())}
              missing={preview?.missingPaths.includes(row.path.trim()) ?? false}
              skipsEvent={index === skipping}
              replace={(...rows) => replace(index, rows)}
            />
          </div>
        </Fragment>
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
        <PathSuggestions id={pathList} preview={preview} reportsShipments={reportsShipments} />
      </div>
    </Fieldset>
  );
}
