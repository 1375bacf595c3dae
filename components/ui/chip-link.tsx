import Link from "next/link";
import type { ReactNode } from "react";

/** One of a row of links that filter a list. `current` marks the one that is in use. */
export function ChipLink({ href, current, children }: { href: string; current: boolean; children: ReactNode }) {
  return (
    <Link
      href={href}
      prefetch={false}
      aria-current={current ? "page" : undefined}
      className="rounded-md border bg-surface px-2.5 py-1 text-[13px]/5 font-medium hover:bg-sunken aria-[current]:border-accent aria-[current]:bg-accent-soft aria-[current]:text-accent"
    >
      {children}
    </Link>
  );
}
