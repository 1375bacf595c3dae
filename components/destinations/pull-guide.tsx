import { Card } from "@/components/ui/card";
import { CodeBlock } from "@/components/ui/code-block";
import { Time } from "@/components/ui/time";
import type { DestinationView } from "@/lib/services/destinations/view";

/** Shows how a consumer fetches a pull destination's deliveries, and when one last did. */
export function PullGuide({ destination, appUrl }: { destination: DestinationView; appUrl: string }) {
  const call = (action: string, body: string) =>
    `curl ${appUrl}/api/v1/destinations/${destination.id}/${action} \\\n` +
    `  -H "Authorization: Bearer $HOOKYARD_API_KEY" -H "Content-Type: application/json" \\\n  -d '${body}'`;
  return (
    <Card title="Fetch its deliveries" description="Run these calls in a loop, with an API key that may write.">
      <p>
        {destination.listenedAt ? (
          <>
            A consumer last fetched <Time value={destination.listenedAt} />.
          </>
        ) : (
          "No consumer has fetched yet. Deliveries wait until one does."
        )}
      </p>
      <CodeBlock label="Fetch" code={call("pull", '{"limit": 10, "waitSeconds": 8}')} />
      <p>Acknowledge each delivery once it is handled. To have it retried instead, send its receipt to /nack.</p>
      <CodeBlock label="Acknowledge" code={call("ack", '{"receipts": ["…"]}')} />
    </Card>
  );
}
