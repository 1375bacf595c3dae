import { kindInfo } from "@/components/destinations/form-values";
import { KindPicker } from "@/components/destinations/kind-picker";
import { MembersOnly } from "@/components/destinations/members-only";
import { NewDestination } from "@/components/destinations/new-destination";
import { Notice } from "@/components/ui/notice";
import { PageHeader } from "@/components/ui/page-header";
import { requireTeam } from "@/lib/auth/session";
import { hasRole } from "@/lib/domain/enums";
import { load, queryValue, type TeamPageProps } from "@/lib/http/page";
import { getConnection } from "@/lib/services/connections/read";
import { kindOf, KINDS } from "@/lib/services/destinations/kinds";
import { create } from "../actions";

export const metadata = { title: "Add a destination" };

const noMail = (
  <Notice tone="warn" title="This hub cannot send email" className="max-w-3xl">
    Ask its operator to set SMTP_URL, or choose another type of destination.
  </Notice>
);

export default async function NewDestinationPage({ params, searchParams }: TeamPageProps) {
  const context = await requireTeam((await params).team);
  const base = `/t/${context.teamId}`;
  const query = await searchParams;
  const kind = KINDS.find(({ type }) => type === queryValue(query, "type")) ?? kindOf("http");
  const connectionId = queryValue(query, "connectionId");
  const connection = connectionId ? await load(getConnection(context, { id: connectionId })) : undefined;
  return (
    <>
      <PageHeader
        title="Add a destination"
        breadcrumbs={[{ label: "Destinations", href: `${base}/destinations` }]}
        description={
          connection &&
          `Every event of ${connection.name} will go to it. You can filter them afterwards by editing the route.`
        }
      />
      {hasRole(context.role, "member") ? (
        <NewDestination
          base={base}
          kind={kindInfo(kind)}
          connection={connection && { id: connection.id, name: connection.name }}
          create={create.bind(null, context.teamId)}
          picker={<KindPicker base={base} type={kind.type} connectionId={connectionId} />}
          unavailable={kind.type === "email" && !context.hub.mailer ? noMail : undefined}
        />
      ) : (
        <MembersOnly what="add a destination" />
      )}
    </>
  );
}
