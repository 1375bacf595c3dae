import { KeyRound } from "lucide-react";
import { KeyForm } from "@/components/settings/key-form";
import { KeyTable } from "@/components/settings/key-table";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { Pager } from "@/components/ui/pager";
import { requireTeam } from "@/lib/auth/session";
import { load, queryValue, type TeamPageProps } from "@/lib/http/page";
import { listKeyConnections, listKeys } from "@/lib/services/keys/read";
import { addKey, endKey } from "../actions";

export const metadata = { title: "API keys" };

export default async function KeysPage({ params, searchParams }: TeamPageProps) {
  const context = await requireTeam((await params).team);
  const keys = await load(listKeys(context, { cursor: queryValue(await searchParams, "cursor") }));
  const connections = await listKeyConnections(context, {});
  return (
    <>
      <Card
        title="Create a key"
        description="A read-only key acts as a viewer, and a full key as an admin. Neither can manage members or keys."
        actions={<LinkButton href="/docs/api">API reference</LinkButton>}
      >
        <KeyForm
          connections={connections}
          action={addKey.bind(null, context.teamId)}
          appUrl={context.hub.settings.APP_URL}
        />
      </Card>
      <Card flush title="Keys in use">
        {keys.data.length > 0 ? (
          <KeyTable connections={connections} keys={keys.data} revoke={endKey.bind(null, context.teamId)} />
        ) : (
          <EmptyState icon={KeyRound} title="No keys">
            Create one above to call the API from a script or another system.
          </EmptyState>
        )}
        <Pager nextCursor={keys.nextCursor} />
      </Card>
    </>
  );
}
