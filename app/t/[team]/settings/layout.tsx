import type { ReactNode } from "react";
import { PageHeader } from "@/components/ui/page-header";
import { Tabs } from "@/components/ui/tabs";
import { requireTeam } from "@/lib/auth/session";
import { hasRole } from "@/lib/domain/enums";
import { listAudit } from "@/lib/services/audit/list";
import { listKeys } from "@/lib/services/keys/read";
import { listMembers } from "@/lib/services/members/membership";
import { getTeam } from "@/lib/services/teams/read";

const PAGES = [
  { label: "Team", path: "", reads: getTeam },
  { label: "Members", path: "/members", reads: listMembers },
  { label: "API keys", path: "/keys", reads: listKeys },
  { label: "Audit log", path: "/audit", reads: listAudit },
];

export default async function SettingsLayout(props: { params: Promise<{ team: string }>; children: ReactNode }) {
  const { teamId, role } = await requireTeam((await props.params).team);
  const tabs = PAGES.filter(({ reads }) => hasRole(role, reads.role)).map(({ label, path }) => ({
    label,
    href: `/t/${teamId}/settings${path}`,
  }));
  return (
    <div className="max-w-5xl space-y-5">
      <PageHeader title="Settings" />
      <Tabs label="Settings" tabs={tabs} />
      {props.children}
    </div>
  );
}
