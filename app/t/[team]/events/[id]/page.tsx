import { requireTeam } from "@/lib/auth/session";
import { load, type TeamPageProps } from "@/lib/http/page";
import { EventView, loadEvent } from "../event-view";

export const metadata = { title: "Event" };

export default async function EventPage({ params, searchParams }: TeamPageProps<"id">) {
  const { team, id } = await params;
  const context = await requireTeam(team);
  return <EventView context={context} loaded={await load(loadEvent(context, id, await searchParams))} />;
}
