import { Checkbox, Fieldset, Input, Select } from "@/components/ui/field";
import { Form, type FormProps } from "@/components/ui/form";
import type { ProviderInfo } from "@/lib/providers";
import type { RouteView } from "@/lib/services/routes/view";
import { senderName } from "./sender-name";
import { Step } from "./step";

interface Props {
  connectionId: string;
  provider: ProviderInfo;
  routes: RouteView[];
  /** True once the connection has any event, whether a test event or a real one. */
  done: boolean;
  /** True until the vendor's first event. After that, the destinations may be in use, so none is ticked by default. */
  settingUp: boolean;
  action: FormProps<unknown>["action"];
}

/** Chooses the type of a test event. */
export function EventTypeField({ provider }: { provider: ProviderInfo }) {
  return provider.id === "custom" || provider.eventTypes.length === 0 ? (
    <Input name="type" label="Event type" optional mono placeholder={provider.eventTypes[0]?.type} />
  ) : (
    <Select name="type" label="Event type">
      {provider.eventTypes.map(({ type, description }) => (
        <option key={type} value={type} title={description}>
          {type}
        </option>
      ))}
    </Select>
  );
}

export function TestStep({ connectionId, provider, routes, done, settingUp, action }: Props) {
  const destinations = [...new Map(routes.map((route) => [route.destinationId, route.destinationName]))];
  return (
    <Step number={4} title="Try it" done={done}>
      <p className="text-muted">
        Hookyard generates a sample event as {senderName(provider)} would send it, and receives it, marked as a test. It
        needs no account with the vendor.
      </p>
      <Form action={action} label="Test event" submit="Send a test event" className="max-w-xl space-y-3">
        <input type="hidden" name="id" value={connectionId} />
        <EventTypeField provider={provider} />
        <Fieldset
          // The defaults depend on the routes, so the boxes start afresh when a route is added.
          key={routes.length}
          name="destinationIds"
          label="Forward it to"
          hint="The test event is sent only to what you tick. The test inbox is part of this hub, and shows the request that your endpoint would get."
        >
          {destinations.map(([id, name]) => (
            <Checkbox key={id} name="destinationIds" value={id} label={name} defaultChecked={settingUp} />
          ))}
          <Checkbox name="inbox" label="The test inbox" defaultChecked={!settingUp || destinations.length === 0} />
        </Fieldset>
      </Form>
    </Step>
  );
}
