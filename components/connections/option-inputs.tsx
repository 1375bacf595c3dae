import { Input, Select } from "@/components/ui/field";
import type { OptionField } from "@/lib/services/providers/option-fields";

export function OptionInputs({ fields, values }: { fields: OptionField[]; values: Record<string, unknown> }) {
  return (
    <div className="grid gap-x-4 gap-y-3 sm:grid-cols-2">
      {fields.map(({ name, title, description, choices, defaultValue }) => {
        const common = {
          name: `options.${name}`,
          label: title,
          hint: description,
          defaultValue: String(values[name] ?? defaultValue),
        };
        return choices ? (
          <Select key={name} {...common}>
            {choices.map((choice) => (
              <option key={choice}>{choice}</option>
            ))}
          </Select>
        ) : (
          <Input key={name} {...common} mono autoComplete="off" autoCapitalize="off" spellCheck={false} />
        );
      })}
    </div>
  );
}

/**
 * Reads the options from the form. An emptied field is sent as an empty string: ordinary form handling would omit it,
 * which would restore its default.
 */
export function readOptions(fields: OptionField[], data: FormData): Record<string, unknown> {
  return Object.fromEntries(
    fields.map(({ name, defaultValue }) => {
      const text = String(data.get(`options.${name}`));
      return [name, typeof defaultValue === "number" && /^\s*\d+\s*$/.test(text) ? Number(text) : text];
    }),
  );
}
