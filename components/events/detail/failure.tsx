import { LinkButton } from "@/components/ui/button";
import { Notice } from "@/components/ui/notice";
import type { Attempt, DeliveryDetail } from "@/lib/services/deliveries/view";
import { isTransformFailure } from "@/lib/services/events/rows";

interface Explanation {
  title: string;
  advice: string;
  /** Where the cause can be fixed, if that is in the dashboard. */
  fixIn?: "route" | "destination";
}

function explainStatus(status: number): Omit<Explanation, "title"> {
  const fixIn = "destination";
  if (status >= 500) return { advice: "It was down, or failed on this event. Send again once it works." };
  if (status === 429 || status === 408)
    return { advice: "It is overloaded. Lower its rate or concurrency limit.", fixIn };
  if (status === 401 || status === 403)
    return { advice: "It refused the request. Check its credentials, and the signing secret that it verifies.", fixIn };
  if ([404, 405, 410].includes(status)) return { advice: "It takes no events at this URL. Check the URL.", fixIn };
  if (status < 400) return { advice: "Redirects are not followed. Use the URL that it redirects to.", fixIn };
  return { advice: "It did not accept this body. Its response below may say why.", fixIn: "route" };
}

function explain(attempt: Attempt, name: string): Explanation {
  const { statusCode, target, error } = attempt;
  if (isTransformFailure(attempt))
    return { title: "The route's transform failed, so nothing was sent", advice: error!, fixIn: "route" };
  if (statusCode !== null && statusCode >= 300)
    return { title: `${name} responded with ${statusCode}`, ...explainStatus(statusCode) };
  const title = target === null ? `Nothing was sent to ${name}` : `The event could not be delivered to ${name}`;
  return { title, advice: error ?? "There was no response.", fixIn: "destination" };
}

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

/** Says why a delivery's last attempt failed, and links to the fix. It renders nothing unless the delivery is failing. */
export function Failure({ base, delivery, destinationName, routeId, mayFix }: Props) {
  const { status, eventId, destinationId, attempts } = delivery;
  const attempt = attempts.at(-1);
  if (!attempt || attempt.succeeded || (status !== "failed" && status !== "retrying")) return null;
  const { title, advice, fixIn } = explain(attempt, destinationName);
  const inTransform = isTransformFailure(attempt);
  const destination = `${base}/destinations/${destinationId}`;
  const link = (href: string, label: string, primary = false) => (
    <LinkButton prefetch={false} href={href} variant={primary ? "primary" : "secondary"}>
      {label}
    </LinkButton>
  );
  const fixes = (
    <>
      {fixIn === "route" &&
        routeId &&
        link(
          `${base}/routes/${routeId}?eventId=${eventId}`,
          inTransform ? "Fix the transform" : "Edit the route",
          inTransform,
        )}
      {fixIn === "destination" && link(`${destination}/edit`, "Edit the destination")}
      {!inTransform && status === "retrying" && link(`${destination}?action=retry`, "Retry all now…", !fixIn)}
      {!inTransform && status === "failed" && link(`${destination}?action=missed`, "Send what was missed…", !fixIn)}
    </>
  );
  return (
    <Notice tone={status === "failed" ? "bad" : "warn"} title={title} action={mayFix && fixes} className="m-3">
      {advice}
    </Notice>
  );
}
