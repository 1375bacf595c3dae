import { LoaderCircle } from "lucide-react";
import Link from "next/link";
import type { ComponentProps } from "react";
import { classes } from "./styles";

const VARIANTS = {
  primary: "border-transparent bg-accent text-on-accent shadow-card hover:bg-accent/90",
  secondary: "border-control/45 bg-surface text-ink shadow-card hover:bg-sunken",
  danger: "border-bad/40 bg-surface text-bad shadow-card hover:bg-bad-soft",
  ghost: "border-transparent text-muted hover:bg-sunken hover:text-ink",
};

const SIZES = {
  sm: "h-7 gap-1 px-2 text-xs [&_svg]:size-3.5",
  md: "h-9 gap-1.5 px-3 text-sm sm:h-8 [&_svg]:size-4",
  lg: "h-10 gap-2 px-4 text-sm [&_svg]:size-4",
};

export interface ButtonStyle {
  variant?: keyof typeof VARIANTS;
  size?: keyof typeof SIZES;
  className?: string;
}

/** Returns a button's classes. Use it where neither `Button` nor `LinkButton` fits, such as on a download's `<a>`. */
export const buttonClass = ({ variant = "secondary", size = "md", className }: ButtonStyle = {}): string =>
  classes(
    "relative inline-flex shrink-0 items-center justify-center rounded-md border font-medium whitespace-nowrap",
    "disabled:opacity-50 aria-disabled:cursor-wait aria-disabled:opacity-70 [&_svg]:shrink-0",
    VARIANTS[variant],
    SIZES[size],
    className,
  );

export type ButtonProps = ComponentProps<"button"> & ButtonStyle & { pending?: boolean };

/** A pending button is not `disabled`, which would take the keyboard's focus away from it. */
export function Button({ variant, size, className, pending, children, ...rest }: ButtonProps) {
  return (
    <button
      type="button"
      aria-disabled={pending || undefined}
      className={buttonClass({ variant, size, className })}
      {...rest}
    >
      {pending && <LoaderCircle aria-hidden className="motion-safe:animate-spin" />}
      {children}
    </button>
  );
}

export function LinkButton({ variant, size, className, ...rest }: ComponentProps<typeof Link> & ButtonStyle) {
  return <Link className={buttonClass({ variant, size, className })} {...rest} />;
}
