import { Textarea } from "@/components/ui/field";
import type { FormProps } from "@/components/ui/form";
import { FormDialog } from "@/components/ui/form-dialog";
import { Notice } from "@/components/ui/notice";
import { Time } from "@/components/ui/time";
import type { ShipmentView } from "@/lib/services/shipments/view";

interface Props {
  shipment: Pick<ShipmentView, "id" | "reference">;
  action: FormProps<unknown>["action"];
  /** Makes the button fit a row of a table. */
  small?: boolean;
}

export function HandleDialog({ shipment, action, small }: Props) {
  return (
    <FormDialog
      label="Mark as handled"
      title={`Mark ${shipment.reference} as handled`}
      description="It leaves the list of exceptions to handle, and comes back if another exception is reported."
      size={small ? "sm" : undefined}
      variant={small ? undefined : "primary"}
      action={action}
    >
      <input type="hidden" name="id" value={shipment.id} />
      <Textarea name="note" label="Note" hint="What was done, for your team." optional />
    </FormDialog>
  );
}

/** Says who last handled an exception of this shipment, with their note. */
export function HandlingNotice({ shipment: { handled, handling } }: { shipment: ShipmentView }) {
  if (!handling) return null;
  return (
    <Notice tone={handled ? "good" : "neutral"} title={`${handled ? "Handled" : "Handled earlier"} by ${handling.by}`}>
      {handling.note && <p className="wrap-anywhere whitespace-pre-wrap">{handling.note}</p>}
      <Time value={handling.at} exact />
    </Notice>
  );
}
