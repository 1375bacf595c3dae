import { update } from "@/app/t/[team]/destinations/actions";
import { EditDestination } from "@/components/destinations/edit-destination";
import { kindInfo } from "@/components/destinations/form-values";
import { MembersOnly } from "@/components/destinations/members-only";
import { PageHeader } from "@/components/ui/page-header";
import { requireTeam } from "@/lib/auth/session";
import { hasRole } from "@/lib/domain/enums";
import { load, type TeamPageProps } from "@/lib/http/page";
import { kindOf } from "@/lib/services/destinations/kinds";
import { getDestination } from "@/lib/services/destinations/read";

export const metadata = { title: "Edit destination" };

export default async function EditDestinationPage({ params }: TeamPageProps<"id">) {
  const { team, id } = await params;
  const context = await requireTeam(team);
  const destination = await load(getDestination(context, { id }));
  const list = `/t/${context.teamId}/destinations`;
  const href = `${list}/${destination.id}`;
  return (
    <>
      <PageHeader
        title="Edit destination"
        breadcrumbs={[
          { label: "Destinations", href: list },
          { label: destination.name, href },
        ]}
        description="Changes also apply to the deliveries that are waiting."
      />
      {hasRole(context.role, "member") ? (
        <EditDestination
          kind={kindInfo(kindOf(destination.type))}
          saved={destination}
          href={href}
          update={update.bind(null, context.teamId)}
        />
      ) : (
        <MembersOnly what="change a destination" />
      )}
    </>
  );
}
