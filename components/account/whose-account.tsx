import { Fieldset, Radio } from "@/components/ui/field";
import { formatUtc } from "@/components/ui/format";

interface Props {
  createdAt: Date;
  secondFactor: boolean;
  keepByDefault?: boolean;
}

/** Asks the owner of an address whether the unconfirmed account that uses it is theirs. */
export function WhoseAccount({ createdAt, secondFactor, keepByDefault }: Props) {
  return (
    <Fieldset
      name="account"
      label="Did you create this account?"
      hint={`It was created at ${formatUtc(createdAt)}, and its address was never confirmed.`}
    >
      <Radio
        name="account"
        value="keep"
        label="Yes, it is mine"
        hint={`You keep its teams${secondFactor ? ", and will need the code of its second factor" : ""}.`}
        defaultChecked={keepByDefault}
      />
      <Radio
        name="account"
        value="replace"
        label="No, someone else did"
        hint="You get an empty account. The old one is closed, and none of its teams or keys come to you."
      />
    </Fieldset>
  );
}
