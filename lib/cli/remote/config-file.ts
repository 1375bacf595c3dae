import { readFileSync } from "node:fs";
import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, stringify } from "yaml";
import { AppError, messageOf } from "@/lib/base/errors";
import { isJsonObject, type Json, type JsonObject } from "@/lib/base/json";
import { decodeText } from "@/lib/base/payload";
import type { Environment } from "@/lib/base/settings";
import { isSavedSecret, SAVED_SECRET, SECTIONS, type ConfigDocument } from "@/lib/services/config/document";

/** `${NAME}`, or `$${NAME}` for that text itself. */
const VARIABLE = /(\$?)\$\{([A-Za-z_]\w*)\}/g;

/** A transform is JavaScript, whose template literals look like variables. */
const isCode = (path: string[]): boolean => path[0] === "routes" && path[2] === "transform";

/** Returns a copy of `value` in which `replace` has had the chance to replace each part, outermost first. */
function mapParts(value: Json, path: string[], replace: (part: Json, path: string[]) => Json | undefined): Json {
  const replaced = isCode(path) ? value : replace(value, path);
  if (replaced !== undefined) return replaced;
  if (Array.isArray(value)) return value.map((item, index) => mapParts(item, [...path, String(index)], replace));
  if (!isJsonObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapParts(item, [...path, key], replace)]));
}

/** Writes a configuration as YAML, with a variable in the place of each secret. */
export function toYaml(document: ConfigDocument): string {
  const used = new Set<string>();
  function variableFor([section, index, ...keys]: string[]): string {
    const { name } = document[section as keyof ConfigDocument][Number(index)]!;
    const words = [section!.slice(0, -1), name, ...keys].join("_").replace(/([a-z])([A-Z])/g, "$1_$2");
    const base = words.toUpperCase().replace(/[^A-Z0-9]+/g, "_");
    let variable = base;
    for (let number = 2; used.has(variable); number++) variable = `${base}_${number}`;
    used.add(variable);
    return variable;
  }
  const written = mapParts(document, [], (part, path) => {
    if (isSavedSecret(part)) return `\${${variableFor(path)}}`;
    return typeof part === "string" ? part.replace(/\$\{[A-Za-z_]\w*\}/g, (text) => `$${text}`) : undefined;
  });
  return stringify(written, { lineWidth: 0, aliasDuplicateObjects: false });
}

export interface ConfigFile {
  document: JsonObject;
  /** Makes an error that starts with the file's name and the line of a dotted path, or of the nearest thing around it. */
  errorAt(path: string[], message: string): AppError;
}

function parseFile(file: string) {
  let text: string;
  try {
    text = decodeText(readFileSync(file), "").replace(/\r\n?/g, "\n");
  } catch (error) {
    throw new AppError("invalid_input", `Cannot read ${file}: ${messageOf(error)}.`);
  }
  const lineCounter = new LineCounter();
  // A pretty error would quote the line, which may hold a secret.
  const yaml = parseDocument(text, { lineCounter, prettyErrors: false, merge: true });
  const errorAtOffset = (offset: number, message: string) =>
    new AppError("invalid_input", `${file}, line ${lineCounter.linePos(offset).line}: ${message}`);
  const [problem] = [...yaml.errors, ...yaml.warnings];
  if (problem) throw errorAtOffset(problem.pos[0], `${problem.message.replace(/: .*/s, "")}.`);

  function errorAt(path: string[], message: string): AppError {
    let node: unknown = yaml.contents;
    let offset = 0;
    for (const key of path) {
      const pair = isMap(node)
        ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === key)
        : undefined;
      node = isSeq(node) ? node.items[Number(key)] : pair?.value;
      const start = pair?.key ?? node;
      if (!isNode(start)) break;
      offset = start.range?.[0] ?? offset;
    }
    return errorAtOffset(offset, message);
  }

  try {
    return { value: yaml.toJS() as Json, errorAt };
  } catch (error) {
    throw new AppError("invalid_input", `${file}: ${messageOf(error)}.`);
  }
}

/** Reads a configuration and fills in its variables. With `keepSecrets`, one that is not set keeps its saved value. */
export function readConfigFile(file: string, env: Environment, keepSecrets: boolean): ConfigFile {
  const { value, errorAt } = parseFile(file);
  // An empty file would otherwise mean that everything is to be deleted.
  if (!isJsonObject(value)) throw errorAt([], `The file must have the lists ${SECTIONS.join(", ")}.`);
  const unknown = Object.keys(value).find((key) => !SECTIONS.some((section) => section === key));
  if (unknown !== undefined) throw errorAt([unknown], `${unknown} is not one of ${SECTIONS.join(", ")}.`);

  const lists = Object.fromEntries(Object.entries(value).map(([section, list]) => [section, list ?? []]));
  const document = mapParts(lists, [], (part, path) => {
    if (typeof part !== "string") return undefined;
    const unset = [...part.matchAll(VARIABLE)].find(([, escaped, name]) => !escaped && !env[name!]);
    if (unset && keepSecrets && unset[0] === part) return SAVED_SECRET;
    if (unset) throw errorAt(path, `${unset[2]} is not set. Set it, or keep the saved value with --keep-secrets.`);
    return part.replace(VARIABLE, (text, escaped: string, name: string) => (escaped ? text.slice(1) : env[name]!));
  });
  return { document: document as JsonObject, errorAt };
}
