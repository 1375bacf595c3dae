"use client";

import { useRouter } from "next/navigation";
import { toast } from "@/components/ui/toast";
import type { ActionResult } from "@/lib/http/action";
import type { DestinationView } from "@/lib/services/destinations/view";
import { DestinationForm } from "./destination-form";
import type { DestinationInput, KindInfo } from "./form-values";

interface Props {
  kind: KindInfo;
  saved: DestinationView;
  /** The path of the destination's page. */
  href: string;
  update(input: DestinationInput & { id: string }): Promise<ActionResult>;
}

export function EditDestination({ kind, saved, href, update }: Props) {
  const router = useRouter();
  function onDone() {
    toast("The changes are saved.");
    router.push(href);
  }
  const save = (input: DestinationInput) => update({ ...input, id: saved.id });
  return <DestinationForm kind={kind} saved={saved} cancelHref={href} save={save} onDone={onDone} />;
}
