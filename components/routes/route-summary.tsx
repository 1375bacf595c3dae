import { Card } from "@/components/ui/card";
import { CodeBlock } from "@/components/ui/code-block";
import { Detail, Details } from "@/components/ui/details";
import type { RouteView } from "@/lib/services/routes/view";
import { conditionInWords } from "./condition";
import { describeOutput } from "./route-table";

/** The read-only view of a route, which a viewer sees instead of the editor. */
export function RouteSummary({ route }: { route: RouteView }) {
  return (
    <Card title="Rules" className="max-w-3xl">
      <Details>
        <Detail label="Event types">{route.eventTypes?.join(", ") ?? "All"}</Detail>
        <Detail label="Conditions">
          {route.filter?.map((condition, index) => <p key={index}>{conditionInWords(condition)}</p>) ?? "None"}
        </Detail>
        <Detail label="Sends">{describeOutput(route)}</Detail>
        {route.orderKey && <Detail label="In order by">{route.orderKey}</Detail>}
        {route.delaySeconds > 0 && <Detail label="Delay">{route.delaySeconds} s</Detail>}
        {route.synchronous && <Detail label="Synchronous">The destination's response is returned to the vendor</Detail>}
      </Details>
      {route.transform !== null && <CodeBlock code={route.transform} label="Transform" />}
    </Card>
  );
}
