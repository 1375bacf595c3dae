import type { Field } from "./fields";
import { Prose } from "@/components/ui/code-block";

/** Lists fields with their types and rules. Set `input` for a request's fields, so that required ones are marked. */
export function FieldList({ fields, input }: { fields: Field[]; input?: boolean }) {
  return (
    <dl className="divide-y text-[13px]/5">
      {fields.map(({ name, type, required, description, rules }) => (
        <div key={name} className="grid gap-x-4 py-1.5 sm:grid-cols-[16rem_minmax(0,1fr)]">
          <dt className="font-mono text-xs/5 font-medium wrap-anywhere">{name}</dt>
          <dd className="wrap-anywhere">
            <span className="text-muted">
              {input && required && <span className="font-medium text-warn">required </span>}
              <Prose>{[type, ...rules].join("; ")}</Prose>
            </span>
            {description && (
              <p>
                <Prose>{description}</Prose>
              </p>
            )}
          </dd>
        </div>
      ))}
    </dl>
  );
}
