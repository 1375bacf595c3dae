"use client";

import { useRouter } from "next/navigation";
import { ActionButton, type ActionButtonProps } from "@/components/ui/action-button";
import { plural } from "@/components/ui/format";
import { toast } from "@/components/ui/toast";

interface Props extends Omit<ActionButtonProps<{ recovered: number }>, "onDone"> {
  /** The page to open once something is recovered. By default the current page is refreshed. */
  next?: string;
}

export function RecoverButton({ next, children = "Recover", ...button }: Props) {
  const router = useRouter();
  function onDone({ recovered }: { recovered: number }) {
    if (recovered === 0)
      return toast("None of the requests passes verification yet. Fix the cause, then try again.", "bad");
    toast(`Recovered ${plural(recovered, "request")}.`);
    if (next) router.push(next);
    else router.refresh();
  }
  return (
    <ActionButton {...button} onDone={onDone}>
      {children}
    </ActionButton>
  );
}
