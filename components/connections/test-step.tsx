import { Checkbox, Fieldset, Input, Select } from "@/components/ui/field";
import { Form, type FormProps } from "@/components/ui/form";
import type { ProviderInfo } from "@/lib/providers";
import type { RouteView } from "@/lib/services/routes/view";
import { senderName } from "./health";
import { Step } from "./step";

interface Props {
  connectionId: string;
  provider: ProviderInfo;
  routes: RouteView[];
  /** True once the connection has any event, whether a test event or a real one. */
  done: boolean;
  action: FormProps<unknown>["action"];
}

export function TestStep({ connectionId, provider, routes, done, action }: Props) {
  return (
    <Step number={4} title="Try it" done={done}>
      <p className="text-muted">
        Hookyard generates a sample event, signs it as {senderName(provider)} would, and receives it, marked as a test.
        It needs no account with the vendor.
      </p>
      <Form action={action} label="Test event" submit="Send a test event" className="max-w-xl space-y-3">
        <input type="hidden" name="id" value={connectionId} />
        {provider.id === "custom" || provider.eventTypes.length === 0 ? (
          <Input name="type" label="Event type" optional mono placeholder={provider.eventTypes[0]?.type} />
        ) : (
          <Select name="type" label="Event type">
            {provider.eventTypes.map(({ type, description }) => (
              <option key={type} value={type} title={description}>
                {type}
              </option>
            ))}
          </Select>
        )}
        {routes.length > 0 && (
          <Fieldset
            name="destinationIds"
            label="Forward it to"
            hint="The test event is sent only to the destinations that you tick. If you tick none, it is only stored."
          >
            {routes.map((route) => (
              <Checkbox
                key={route.id}
                name="destinationIds"
                value={route.destinationId}
                label={route.destinationName}
              />
            ))}
          </Fieldset>
        )}
      </Form>
    </Step>
  );
}
