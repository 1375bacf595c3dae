import type { ReactNode } from "react";
import { classes } from "@/components/ui/styles";

/** The `<main>` element, which is the target of the "Skip to content" link. Every page has one. */
export function Main({ className, children }: { className?: string; children: ReactNode }) {
  return (
    <main id="main" tabIndex={-1} className={classes("mx-auto w-full min-w-0 px-4 outline-none", className)}>
      {children}
    </main>
  );
}
