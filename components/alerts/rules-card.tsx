import { Card } from "@/components/ui/card";
import { ALERT_RULES } from "@/lib/domain/alerts";

const RULES = [
  "Hookyard suspends or disables a destination.",
  "A delivery uses up its retries.",
  `A connection rejects ${ALERT_RULES.burstRejections} requests within ${ALERT_RULES.burstMinutes} minutes.`,
  "A connection is silent for longer than the limit in its settings.",
  `Storage reaches ${ALERT_RULES.storageStartsPercent}% of the quota, and again when it is full.`,
];

export function RulesCard() {
  return (
    <Card title="An alert starts when">
      <ul className="list-disc space-y-1 pl-4 text-muted">
        {RULES.map((rule) => (
          <li key={rule}>{rule}</li>
        ))}
      </ul>
    </Card>
  );
}
