"use client";

import {
  Bell,
  CircleAlert,
  History,
  Inbox,
  LayoutDashboard,
  Package,
  Plug,
  Route,
  Send,
  Settings,
  Waypoints,
} from "lucide-react";
import Link from "next/link";
import { useSelectedLayoutSegment } from "next/navigation";
import { classes } from "@/components/ui/styles";

const PAGES = [
  { label: "Overview", segment: "", icon: LayoutDashboard },
  { label: "Events", segment: "events", icon: Inbox },
  { label: "Failures", segment: "failures", icon: CircleAlert },
  { label: "Shipments", segment: "shipments", icon: Package },
  { label: "Connections", segment: "connections", icon: Plug, startsGroup: true },
  { label: "Destinations", segment: "destinations", icon: Send },
  { label: "Routes", segment: "routes", icon: Route },
  { label: "Map", segment: "map", icon: Waypoints },
  { label: "Replays", segment: "replays", icon: History, startsGroup: true },
  { label: "Alerts", segment: "alerts", icon: Bell },
  { label: "Settings", segment: "settings", icon: Settings },
];

/** Scrolls the current page's link into view. On a phone the list scrolls sideways, so the link may be off screen. */
function reveal(link: HTMLAnchorElement | null) {
  const list = link?.parentElement;
  if (link && list) list.scrollLeft = link.offsetLeft - (list.clientWidth - link.clientWidth) / 2;
}

export function Navigation({ teamId }: { teamId: string }) {
  const open = useSelectedLayoutSegment() ?? "";
  const current = open === "rejections" ? "connections" : open;
  return (
    <nav aria-label="Main" className="relative flex gap-0.5 overflow-x-auto px-2 pb-2 md:flex-col md:px-3">
      {PAGES.map(({ label, segment, icon: Icon, startsGroup }) => (
        <Link
          key={segment}
          ref={segment === current ? reveal : undefined}
          href={`/t/${teamId}${segment && `/${segment}`}`}
          prefetch={false}
          aria-current={segment === current ? "page" : undefined}
          className={classes(
            "flex shrink-0 items-center gap-2.5 rounded-md px-2.5 py-1.5 font-medium text-muted -outline-offset-2",
            "hover:bg-sunken hover:text-ink aria-[current]:bg-accent-soft aria-[current]:text-accent",
            startsGroup && "md:mt-4",
          )}
        >
          <Icon aria-hidden className="size-4 max-md:hidden" />
          {label}
        </Link>
      ))}
    </nav>
  );
}
