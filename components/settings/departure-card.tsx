import { Card } from "@/components/ui/card";
import { Checkbox, Fieldset } from "@/components/ui/field";
import { Form, type FormProps } from "@/components/ui/form";
import { Time } from "@/components/ui/time";
import type { Departure } from "@/lib/services/members/departures";

const WHAT_HAPPENED: Record<Departure["reason"], string> = {
  left: "left the team",
  removed: "was removed",
  demoted: "was given a lower role",
  account_deleted: "deleted their account",
  address_taken_back: "was unconfirmed, and has been taken back by the address's owner",
};

/** Lists what a former member made, for an admin to end or keep. */
export function DepartureCard({ departure, review }: { departure: Departure; review: FormProps<unknown>["action"] }) {
  const { id, email, reason, keys, destinations, routes } = departure;
  return (
    <Card
      title={`${email} ${WHAT_HAPPENED[reason]}`}
      description="All of these still work, and that person may still use them. Clear the box of any that the team needs."
    >
      <Form
        action={review}
        label={`Review ${email}`}
        submit="End the ticked, and keep the rest"
        done="The review is saved."
      >
        <input type="hidden" name="id" value={id} />
        {keys.length > 0 && (
          <Fieldset label="API keys to revoke">
            {keys.map(({ id, name, hint, lastUsedAt }) => (
              <Checkbox
                key={id}
                name="end"
                value={id}
                defaultChecked
                label={name}
                hint={
                  <>
                    hy_…{hint},{" "}
                    {lastUsedAt ? (
                      <>
                        last used <Time value={lastUsedAt} />
                      </>
                    ) : (
                      "never used"
                    )}
                  </>
                }
              />
            ))}
          </Fieldset>
        )}
        {destinations.length > 0 && (
          <Fieldset
            label="Destinations and listeners to delete"
            hint="Their routes are deleted, and their waiting deliveries cancelled. The events stay."
          >
            {destinations.map(({ id, name, target }) => (
              <Checkbox
                key={id}
                name="end"
                value={id}
                defaultChecked
                label={name}
                hint={<span className="wrap-anywhere">{target}</span>}
              />
            ))}
          </Fieldset>
        )}
        {routes.length > 0 && (
          <Fieldset
            label="Routes to delete"
            hint="They made these routes to the team's other destinations, or saved their transforms. Tick any that should stop forwarding."
          >
            {routes.map(({ id, connectionName, destinationName, hasTransform }) => (
              <Checkbox
                key={id}
                name="end"
                value={id}
                label={`${connectionName} to ${destinationName}`}
                hint={hasTransform ? "It has a transform, which can change the body, path and headers." : undefined}
              />
            ))}
          </Fieldset>
        )}
      </Form>
    </Card>
  );
}
