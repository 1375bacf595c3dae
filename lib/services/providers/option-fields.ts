import type { z } from "zod";
import { providerViewOf } from "./view";

export interface OptionField {
  name: string;
  title: string;
  description: string;
  /** The allowed values, if the option is an enum. */
  choices?: string[];
  defaultValue: string | number;
}

/** Describes a provider's options as form fields, so that a new provider needs no form of its own. */
export function optionFieldsOf(providerId: string): OptionField[] {
  const properties = providerViewOf(providerId).optionsSchema?.properties ?? {};
  return Object.entries(properties as Record<string, z.core.JSONSchema.JSONSchema>).map(([name, field]) => ({
    name,
    title: field.title ?? name,
    description: field.description ?? "",
    choices: field.enum?.map(String),
    defaultValue: typeof field.default === "number" ? field.default : String(field.default ?? ""),
  }));
}
