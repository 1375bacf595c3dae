import { ChevronDown, ChevronUp, Maximize2, X } from "lucide-react";
import type { ReactNode } from "react";
import { Button, LinkButton } from "@/components/ui/button";
import { classes } from "@/components/ui/styles";

interface Props {
  /** The event's own page. */
  href: string;
  /** True while the content is still that of the event before. */
  loading: boolean;
  onStep(by: 1 | -1): void;
  onClose(): void;
  children: ReactNode;
}

/** The frame of the event that is open beside the list. On a narrow screen it covers the list. */
export function EventPanel({ href, loading, onStep, onClose, children }: Props) {
  return (
    <aside
      aria-label="Open event"
      aria-busy={loading}
      className="flex min-w-0 flex-col bg-canvas max-lg:fixed max-lg:inset-0 max-lg:z-30 lg:sticky lg:top-3 lg:max-h-[calc(100dvh-1.5rem)] lg:overflow-hidden lg:rounded-lg lg:border lg:shadow-card"
    >
      <div className="flex min-h-11 shrink-0 items-center gap-1 border-b bg-surface px-2">
        <Button size="sm" variant="ghost" aria-label="Newer event" onClick={() => onStep(-1)}>
          <ChevronUp aria-hidden />
        </Button>
        <Button size="sm" variant="ghost" aria-label="Older event" onClick={() => onStep(1)}>
          <ChevronDown aria-hidden />
        </Button>
        <LinkButton size="sm" variant="ghost" prefetch={false} href={href} className="ml-auto">
          <Maximize2 aria-hidden /> Open as a page
        </LinkButton>
        <Button size="sm" variant="ghost" onClick={onClose}>
          <X aria-hidden /> Close
        </Button>
      </div>
      {/* While it loads, the content is inert, so that a click cannot act on the event before. */}
      <div inert={loading} className={classes("relative min-h-48 overflow-y-auto p-4", loading && "opacity-50")}>
        {children}
      </div>
    </aside>
  );
}
