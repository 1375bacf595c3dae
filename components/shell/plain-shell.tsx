import type { ReactNode } from "react";
import { classes } from "@/components/ui/styles";
import { Logo } from "./logo";
import { Main } from "./main";

interface Props {
  /** Shown at the right of the top bar. */
  actions?: ReactNode;
  /** Where the logo leads. */
  home?: string;
  width?: "max-w-md" | "max-w-3xl" | "max-w-6xl";
  children: ReactNode;
}

/** The frame of every page outside a team. */
export function PlainShell({ actions, home, width = "max-w-6xl", children }: Props) {
  return (
    <>
      <header className="border-b bg-surface">
        <div className="mx-auto flex h-14 max-w-6xl items-center justify-between gap-4 px-4">
          <Logo href={home} />
          <div className="flex min-w-0 items-center gap-2">{actions}</div>
        </div>
      </header>
      <Main className={classes("space-y-5 pt-8 pb-16", width)}>{children}</Main>
    </>
  );
}
