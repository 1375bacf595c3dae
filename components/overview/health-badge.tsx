import { StatusBadge, statusWord } from "@/components/ui/badge";
import type { Tone } from "@/components/ui/styles";

const LOOKS: Record<string, { tone: Tone; word?: string }> = {
  refusing: { tone: "bad" },
  rejecting: { tone: "bad", word: "Has rejections" },
  failing: { tone: "bad" },
  silent: { tone: "warn" },
  unconfirmed: { tone: "warn" },
  unrouted: { tone: "neutral", word: "No route" },
  idle: { tone: "neutral", word: "No traffic yet" },
};

export const healthWord = (health: string): string => LOOKS[health]?.word ?? statusWord(health);

/** The health of a connection or a destination. Every page shows it with this, from lib/services/overview/health.ts. */
export function HealthBadge({ health }: { health: string }) {
  return (
    <StatusBadge status={health} tone={LOOKS[health]?.tone}>
      {healthWord(health)}
    </StatusBadge>
  );
}
