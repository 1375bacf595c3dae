import { Plug, Send } from "lucide-react";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";

interface Props {
  base: string;
  end: "connection" | "destination";
  /** The connection that the new destination is for. */
  connectionId?: string;
}

/** Shown instead of the route editor while the team has no connection or no destination. */
export function NothingToRoute({ base, end, connectionId }: Props) {
  const href = `${base}/${end}s/new${connectionId ? `?connectionId=${connectionId}` : ""}`;
  const add = (
    <LinkButton href={href} variant="primary">
      Add a {end}
    </LinkButton>
  );
  return (
    <Card flush>
      <EmptyState icon={end === "connection" ? Plug : Send} title={`There is no ${end} yet`} action={add}>
        A route leads from a connection to a destination, so it needs one of each.
      </EmptyState>
    </Card>
  );
}
