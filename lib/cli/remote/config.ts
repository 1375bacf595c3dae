import type { Command } from "commander";
import { isAppError } from "@/lib/base/errors";
import type { Json } from "@/lib/base/json";
import { truncate } from "@/lib/base/text";
import type { Applied } from "@/lib/services/config/apply";
import { SAVED_SECRET, type ConfigDocument } from "@/lib/services/config/document";
import { counted, note, print, show } from "../output";
import { connect } from "./client";
import { readConfigFile, toYaml } from "./config-file";

export async function exportConfig(command: Command): Promise<void> {
  const document = await connect(command).get<ConfigDocument>("/config");
  print(command, document, toYaml(document).trimEnd());
}

const MAX_VALUE_LENGTH = 200;

const valueText = (value: unknown): string =>
  truncate(JSON.stringify(value as Json).replaceAll(JSON.stringify(SAVED_SECRET), "(secret)"), MAX_VALUE_LENGTH);

function describe({ section, label, action, fields = [], url, secret }: Applied["changes"][number]): string {
  const details = [
    ...fields.map(({ name, from, to }) => `${name}: ${valueText(from)} -> ${valueText(to)}`),
    ...(url ? [`URL: ${url}`] : []),
    ...(secret ? [`signing secret, shown only now: ${secret}`] : []),
    ...(action === "keep" ? ["not in the file; --delete removes it"] : []),
  ];
  return `${action} ${section.slice(0, -1)} ${label}${details.length > 0 ? ` (${details.join("; ")})` : ""}`;
}

/** Applies a file, or with `dryRun` only shows what applying it would change. */
export async function applyConfig(command: Command, file: string, dryRun: boolean): Promise<void> {
  const options = command.opts<{ delete?: boolean; keepSecrets?: boolean }>();
  const { document, errorAt } = readConfigFile(file, process.env, options.keepSecrets ?? false);
  const { changes, warnings } = await connect(command)
    .post<Applied>("/config/apply", { ...document, delete: options.delete, dryRun })
    .catch((error) => {
      throw isAppError(error) && error.field ? errorAt(error.field.split("."), error.message) : error;
    });
  for (const change of changes) show(command, change, describe(change));
  for (const warning of warnings) note(command, warning);
  const count = changes.filter(({ action }) => action !== "keep").length;
  note(command, count === 0 ? "No changes." : `${counted(count, "change")} ${dryRun ? "to make" : "made"}.`);
}
