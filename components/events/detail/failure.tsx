import { LinkButton } from "@/components/ui/button";
import { Notice } from "@/components/ui/notice";
import { adviceFor } from "@/lib/domain/response-advice";
import type { Attempt, DeliveryDetail } from "@/lib/services/deliveries/view";
import { isTransformFailure } from "@/lib/services/events/rows";

interface Props {
  /** The team's base path, `/t/<teamId>`. */
  base: string;
  delivery: DeliveryDetail;
  destinationName: string;
  /** The route that now leads to the destination, if there is one. */
  routeId?: string;
  /** False for a viewer, and when the destination has been deleted. */
  mayFix: boolean;
}

interface Explanation {
  title: string;
  text: string;
  /** Links to the fix, the likeliest first. */
  fixes: [label: string, href: string][];
}

function explain(attempt: Attempt, { base, delivery, destinationName: name, routeId }: Props): Explanation {
  const { statusCode, target, error } = attempt;
  if (isTransformFailure(attempt)) {
    const fixes: Explanation["fixes"] = [
      ["Fix the transform", `${base}/routes/${routeId}?eventId=${delivery.eventId}`],
    ];
    return { title: `Nothing was sent to ${name}`, text: error!, fixes: routeId ? fixes : [] };
  }
  const page = `${base}/destinations/${delivery.destinationId}`;
  const edit: [string, string] = ["Edit the destination", `${page}/edit`];
  const sendAgain: [string, string] =
    delivery.status === "failed"
      ? ["Send what was missed…", `${page}?action=missed`]
      : ["Retry all now…", `${page}?action=retry`];
  if (target === null) return { title: `Nothing was sent to ${name}`, text: error ?? "", fixes: [edit, sendAgain] };
  const { advice, inSettings } = adviceFor(statusCode);
  if (statusCode === null)
    return { title: `The event could not be delivered to ${name}`, text: error ?? advice, fixes: [sendAgain, edit] };
  const fixes = inSettings ? [edit, sendAgain] : [sendAgain];
  return { title: `${name} responded with ${statusCode}`, text: advice, fixes };
}

/** Returns the last attempt of a delivery that is failing, which is the one that `Failure` explains. */
export function failingAttempt({ status, attempts }: DeliveryDetail): Attempt | undefined {
  const attempt = attempts.at(-1);
  return !attempt?.succeeded && (status === "failed" || status === "retrying") ? attempt : undefined;
}

/** Says why a delivery's last attempt failed, and links to the fix. It renders nothing unless the delivery is failing. */
export function Failure(props: Props) {
  const { status } = props.delivery;
  const attempt = failingAttempt(props.delivery);
  if (!attempt) return null;
  const { title, text, fixes } = explain(attempt, props);
  const links = fixes.map(([label, href], index) => (
    <LinkButton key={href} prefetch={false} href={href} variant={index === 0 ? "primary" : "secondary"}>
      {label}
    </LinkButton>
  ));
  return (
    <Notice tone={status === "failed" ? "bad" : "warn"} title={title} action={props.mayFix && links} className="m-3">
      {text}
    </Notice>
  );
}
