import { SubjectCharts } from "@/components/overview/charts";
import { FailuresCard } from "@/components/overview/failures";
import { load, queryValue } from "@/lib/http/page";
import { listFailures } from "@/lib/services/failures/list";
import { getConnectionOverview, type SubjectRange } from "@/lib/services/overview/subject";
import { Frame, loadConnectionPage, type ConnectionPageProps } from "../frame";

export const metadata = { title: "Connection activity" };

export default async function ConnectionActivityPage(props: ConnectionPageProps) {
  const page = await loadConnectionPage(props);
  const { context, connection, base } = page;
  const range = queryValue(await props.searchParams, "range") as SubjectRange | undefined;
  const [traffic, failures] = await Promise.all([
    load(getConnectionOverview(context, { id: connection.id, range })),
    listFailures(context, { connectionId: connection.id }),
  ]);
  return (
    <Frame page={page} overview={traffic}>
      <SubjectCharts of="connection" path={`${base}/activity`} traffic={traffic} />
      <FailuresCard failures={failures} />
    </Frame>
  );
}
