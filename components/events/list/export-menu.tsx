"use client";

import { Download } from "lucide-react";
import { Button } from "@/components/ui/button";
import { Menu, MenuItem } from "@/components/ui/menu";
import { withQuery } from "../filter";

/**
 * The export menu. Its items are not links, because a link may be prefetched, and every fetch would be recorded as an
 * export in the audit log.
 */
export function ExportMenu({ path, filter }: { path: string; filter: Record<string, string | boolean | undefined> }) {
  function save(format: string) {
    const href = withQuery(path, { ...filter, format });
    Object.assign(document.createElement("a"), { href, download: "" }).click();
  }
  return (
    <Menu
      trigger={
        <Button>
          <Download aria-hidden /> Export
        </Button>
      }
    >
      <MenuItem onSelect={() => save("csv")}>CSV, for a spreadsheet</MenuItem>
      <MenuItem onSelect={() => save("ndjson")}>NDJSON, for a program</MenuItem>
    </Menu>
  );
}
