import { notFound } from "next/navigation";
import { discover, tryOut, update } from "@/app/t/[team]/connections/actions";
import { DiscoverScheme } from "@/components/connections/discover-scheme";
import { SchemeForm } from "@/components/connections/scheme-form";
import { isAppError } from "@/lib/base/errors";
import { queryValue } from "@/lib/http/page";
import { optionFieldsOf } from "@/lib/services/providers/option-fields";
import { listHeld } from "@/lib/services/rejections/held";
import { getRejection, listRejections } from "@/lib/services/rejections/read";
import { Frame, loadConnectionPage, type ConnectionPageProps, type ConnectionPageData } from "../frame";

export const metadata = { title: "Scheme" };

const LATEST = 10;

/**
 * Lists the requests that a scheme can be tried on: the latest rejections and held requests, and the rejection named in
 * the URL. That one may be older than the others, or may no longer exist because it was recovered.
 */
async function storedRequests({ context, connection }: ConnectionPageData, chosenId: string | undefined) {
  const [{ data: rejected }, { data: held }] = await Promise.all([
    listRejections(context, { connectionId: connection.id, limit: LATEST }),
    listHeld(context, { id: connection.id, limit: LATEST }),
  ]);
  if (chosenId && !rejected.some(({ id }) => id === chosenId)) {
    const chosen = await getRejection(context, { id: chosenId }).catch((error) => {
      if (!isAppError(error)) throw error;
    });
    if (chosen && chosen.connectionId === connection.id) rejected.push(chosen);
  }
  return [
    ...rejected.map(({ id, receivedAt }) => ({ id, receivedAt, state: "Rejected" as const })),
    ...held.map(({ id, receivedAt }) => ({ id, receivedAt, state: "Held" as const })),
  ];
}

export default async function SchemePage(props: ConnectionPageProps) {
  const page = await loadConnectionPage(props);
  const { teamId, connection, isMember, isAdmin } = page;
  if (connection.provider !== "custom") notFound();
  const chosenId = queryValue(await props.searchParams, "rejectionId");
  const hasSecret = connection.secrets.some(({ status }) => status !== "expired");
  const choices = { requests: await storedRequests(page, chosenId), chosenId, hasSecret };
  return (
    <Frame page={page}>
      {isAdmin && (
        <DiscoverScheme
          {...choices}
          connectionId={connection.id}
          base={`/t/${teamId}`}
          discover={discover.bind(null, teamId)}
        />
      )}
      <SchemeForm
        connection={connection}
        fields={optionFieldsOf("custom")}
        choices={choices}
        tryOut={isMember ? tryOut.bind(null, teamId) : undefined}
        update={isAdmin ? update.bind(null, teamId) : undefined}
      />
    </Frame>
  );
}
