import type { ReactNode } from "react";
import { classes } from "./styles";

interface Props {
  title?: ReactNode;
  description?: ReactNode;
  actions?: ReactNode;
  id?: string;
  className?: string;
  children?: ReactNode;
}

function Heading({ title, description, actions, className }: Props) {
  if (!title && !actions) return null;
  return (
    <div className={classes("flex flex-wrap items-center justify-between gap-x-4 gap-y-2", className)}>
      <div className="min-w-0 flex-[1_1_10rem]">
        {title && <h2 className="font-semibold wrap-anywhere">{title}</h2>}
        {description && <div className="mt-0.5 max-w-3xl text-muted">{description}</div>}
      </div>
      {actions && <div className="flex flex-wrap items-center gap-2">{actions}</div>}
    </div>
  );
}

/** A bordered panel. `flush` drops the padding, for a table or a list that runs to the edges. */
export function Card({ id, flush, className, children, ...heading }: Props & { flush?: boolean }) {
  return (
    <section id={id} className={classes("min-w-0 rounded-lg border bg-surface shadow-card", className)}>
      <Heading {...heading} className={classes("px-4 py-3", Boolean(children) && "border-b")} />
      {children && (
        <div className={flush ? "overflow-hidden rounded-b-[7px] first:rounded-t-[7px]" : "space-y-4 p-4"}>
          {children}
        </div>
      )}
    </section>
  );
}

/** A heading and its content, with no border. */
export function Section({ id, className, children, ...heading }: Props) {
  return (
    <section id={id} className={classes("min-w-0 space-y-3", className)}>
      <Heading {...heading} />
      {children}
    </section>
  );
}
