import { useRouter } from "next/navigation";
import { useEffect, useOptimistic, useRef, useTransition } from "react";
import { isPlainKey, useKeyDown } from "@/components/ui/keyboard";

const STEPS: Record<string, 1 | -1> = { ArrowDown: 1, ArrowUp: -1, j: 1, k: -1 };

const focusRow = (id: string | undefined) => document.getElementById(`row-${id}`)?.focus();

/**
 * Keeps the event that is open beside the list in the URL, as `event`. Arrow keys move through the rows, and Escape
 * closes the event. `rendered` is the event that the server has rendered, which `openId` runs ahead of.
 */
export function useOpenEvent(listUrl: string, ids: string[], rendered: string | undefined) {
  const router = useRouter();
  const [, startTransition] = useTransition();
  const [openId, setOpenId] = useOptimistic(rendered);
  const hrefOf = (id: string) => `${listUrl}${listUrl.includes("?") ? "&" : "?"}event=${id}`;

  // An open event can leave the list, as a dead letter does once it is resent. The next row then takes its position.
  const position = ids.indexOf(openId ?? "");
  const lastPosition = useRef(0);
  useEffect(() => {
    if (position !== -1) lastPosition.current = position;
  }, [position]);

  function open(id: string | undefined) {
    focusRow(id ?? openId);
    startTransition(() => {
      setOpenId(id);
      // Moving from one event to another adds nothing to the browser's history, so that Back returns to the list.
      if (id && openId) router.replace(hrefOf(id), { scroll: false });
      else router.push(id ? hrefOf(id) : listUrl, { scroll: false });
    });
  }

  function step(by: 1 | -1) {
    const next = ids[position === -1 ? lastPosition.current + Math.min(by, 0) : position + by];
    if (next) open(next);
  }

  useKeyDown((event) => {
    if (!isPlainKey(event) || !(event.target instanceof Element)) return;
    if (event.key === "Escape" && openId) return open(undefined);
    const by = STEPS[event.key];
    // In a part of the open event that scrolls, such as its body, the arrow keys go on scrolling.
    if (!by || event.target.matches("aside [tabindex='0']")) return;
    event.preventDefault();
    if (openId) return step(by);
    const focused = event.target.closest("tr")?.querySelector("[data-row-link]")?.id;
    const at = ids.findIndex((id) => `row-${id}` === focused);
    focusRow(ids[at === -1 ? 0 : at + by]);
  });

  return { openId, hrefOf, open, step };
}
