import { redirect } from "next/navigation";
import { requireUser } from "@/lib/auth/session";
import { getHub } from "@/lib/hub/current";
import { teamsOf } from "@/lib/services/teams/read";

export default async function FirstTeam() {
  const user = await requireUser();
  const [team] = await teamsOf((await getHub()).db, user.id);
  redirect(team ? `/t/${team.id}` : "/account");
}
