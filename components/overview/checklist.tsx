import { Check } from "lucide-react";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { classes } from "@/components/ui/styles";
import type { OverviewView } from "@/lib/services/overview/view";

function stepsOf({ setup, connections }: OverviewView) {
  const id = connections.data[0]?.id;
  const connection = id ? `connections/${id}` : "connections";
  return [
    {
      done: setup.connection,
      title: "Connect a provider",
      detail: "You get a URL to paste into the vendor's dashboard.",
      action: "Add a connection",
      page: "connections/new",
    },
    {
      done: setup.secret,
      title: "Save the vendor's secret",
      detail: "It proves that a request is genuine. Until then requests are held, and none is lost.",
      action: "Add the secret",
      page: connection,
    },
    {
      done: setup.destination,
      title: "Say where events go",
      detail: "Your own endpoint, a chat channel or a mailbox.",
      action: "Add a destination",
      page: id ? `destinations/new?connectionId=${id}` : "destinations/new",
    },
    {
      done: setup.route,
      title: "Route the connection to the destination",
      detail: "Send all its events, or pick some.",
      action: "Add a route",
      page: "routes/new",
    },
    {
      done: setup.delivery,
      title: "Get the first delivery",
      detail: setup.event
        ? "An event has come, but none has been delivered yet. Send a test event, or wait for the vendor's next."
        : "Send a test event from the connection's page, or wait for the vendor's first.",
      action: "Send a test event",
      page: connection,
    },
  ];
}

export function Checklist({ teamId, overview, canAct }: { teamId: string; overview: OverviewView; canAct: boolean }) {
  const steps = stepsOf(overview);
  const next = steps.find(({ done }) => !done);
  const progress = `${steps.filter(({ done }) => done).length} of ${steps.length} steps done.`;
  const offersGuide = canAct && !overview.setup.connection;
  return (
    <Card
      flush
      title="Set up Hookyard"
      description={canAct ? progress : `${progress} A viewer cannot do these: ask an admin.`}
    >
      {offersGuide && (
        <div className="flex flex-wrap items-center gap-x-4 gap-y-3 border-b bg-info-soft p-4">
          <div className="min-w-0 flex-[1_1_18rem]">
            <p className="text-base font-semibold">See it work first</p>
            <p>Pick a provider and watch a test event arrive. You need no vendor account and no endpoint.</p>
          </div>
          <LinkButton variant="primary" size="lg" href={`/t/${teamId}/start`}>
            Get started
          </LinkButton>
        </div>
      )}
      <ol aria-label="Set-up steps" className="divide-y">
        {steps.map((step, index) => (
          <li key={step.title} className="flex flex-wrap items-center gap-x-4 gap-y-2 px-4 py-3">
            <div className="flex min-w-0 flex-[1_1_18rem] gap-3">
              <span
                aria-hidden
                className={classes(
                  "grid size-6 shrink-0 place-items-center rounded-full text-xs font-semibold",
                  step.done
                    ? "bg-good-soft text-good"
                    : step === next
                      ? "bg-accent text-on-accent"
                      : "bg-sunken text-muted",
                )}
              >
                {step.done ? <Check className="size-3.5" /> : index + 1}
              </span>
              <div>
                <p className={classes("leading-6 font-medium", step.done && "text-muted")}>
                  {step.title}
                  {step.done && <span className="sr-only"> (done)</span>}
                </p>
                {!step.done && <p className="text-muted">{step.detail}</p>}
              </div>
            </div>
            {canAct && step === next && (
              <LinkButton
                variant={offersGuide ? "secondary" : "primary"}
                className="ml-9"
                href={`/t/${teamId}/${step.page}`}
              >
                {step.action}
              </LinkButton>
            )}
          </li>
        ))}
      </ol>
    </Card>
  );
}
