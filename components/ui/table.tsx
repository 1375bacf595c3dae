import Link from "next/link";
import type { ComponentProps, ReactNode } from "react";
import { classes } from "./styles";

/**
 * A table for use inside a `<Card flush>`. `head` holds the `<Th>` cells, and the children are `<Tr>` rows. To hide a
 * column on a phone, mark its `<Th>` and `<Td>` cells as `wide`. A table that is still too wide scrolls sideways.
 */
export function Table({ label, head, children }: { label: string; head: ReactNode; children: ReactNode }) {
  return (
    <div role="group" aria-label={label} tabIndex={0} className="relative overflow-x-auto -outline-offset-2">
      <table aria-label={label} className="w-full text-left text-[13px]/5">
        <thead>
          <tr className="border-b bg-canvas">{head}</tr>
        </thead>
        <tbody className="divide-y">{children}</tbody>
      </table>
    </div>
  );
}

export function Tr({ className, ...rest }: ComponentProps<"tr">) {
  return <tr className={classes("relative has-data-row-link:hover:bg-sunken/60", className)} {...rest} />;
}

interface CellStyle {
  /** Shown only on a wide screen. */
  wide?: boolean;
  /** Aligns the cell to the right, as suits numbers and buttons. */
  right?: boolean;
  className?: string;
}

const cellClass = ({ wide, right, className }: CellStyle, own: string) =>
  classes("px-2 py-2 first:pl-4 last:pr-4 sm:px-3", own, wide && "max-lg:hidden", right && "text-right", className);

export function Th({ wide, right, className, ...rest }: ComponentProps<"th"> & CellStyle) {
  const own = "text-xs font-medium whitespace-nowrap text-muted";
  return <th scope="col" className={cellClass({ wide, right, className }, own)} {...rest} />;
}

/** `fill` takes the width that the other columns leave, and cuts its text short with an ellipsis. */
export function Td({ wide, right, fill, className, ...rest }: ComponentProps<"td"> & CellStyle & { fill?: boolean }) {
  const own = classes("tabular-nums", fill && "w-full max-w-0 min-w-28 truncate");
  return <td className={cellClass({ wide, right, className }, own)} {...rest} />;
}

/**
 * Makes its whole row a link. Any other link or control in the row needs the class `relative` to stay clickable.
 * `Button` and `Time` already have it.
 */
export function RowLink({ className, ...rest }: ComponentProps<typeof Link>) {
  return (
    <Link
      data-row-link
      prefetch={false}
      className={classes(
        "font-medium outline-none after:absolute after:inset-0 after:-outline-offset-2 after:outline-accent focus-visible:after:outline-2 focus-visible:after:outline-solid",
        className,
      )}
      {...rest}
    />
  );
}
