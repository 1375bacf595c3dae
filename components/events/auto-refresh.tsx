"use client";

import { Notice } from "@/components/ui/notice";
import { useRevision, type Revision } from "./use-revision";

/** Keeps the page up to date for as long as it is rendered. */
export function AutoRefresh({ revision, everyMs }: { revision: Revision; everyMs: number }) {
  if (useRevision(revision, everyMs)) return null;
  return (
    <Notice tone="warn" role="status">
      The hub does not answer, so this page may be out of date. It keeps trying.
    </Notice>
  );
}
