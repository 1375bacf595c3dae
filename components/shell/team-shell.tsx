import type { ReactNode } from "react";
import { SearchDialog } from "@/components/search/search-dialog";
import { AccountMenu, type AccountMenuProps } from "./account-menu";
import { Logo } from "./logo";
import { Main } from "./main";
import { Navigation } from "./navigation";
import { TeamSwitcher, type TeamChoice } from "./team-switcher";

interface Props extends AccountMenuProps {
  team: TeamChoice;
  teams: TeamChoice[];
  children: ReactNode;
}

/** The frame of a team's pages: a side bar on a wide screen, and a bar across the top on a phone. */
export function TeamShell({ team, teams, children, ...account }: Props) {
  return (
    <div className="min-h-dvh md:grid md:grid-cols-[14rem_minmax(0,1fr)]">
      <header className="border-b bg-surface md:border-r md:border-b-0">
        <div className="grid grid-cols-[auto_minmax(0,1fr)_auto_auto] items-center md:sticky md:top-0 md:flex md:h-dvh md:flex-col md:items-stretch">
          <div className="flex pl-4 md:px-5 md:pt-4">
            <Logo href={`/t/${team.id}`} />
          </div>
          <div className="py-2 pl-3 md:pt-3 md:pr-3">
            <TeamSwitcher current={team} teams={teams} />
          </div>
          <div className="pl-1 md:px-3 md:pb-3">
            <SearchDialog teamId={team.id} />
          </div>
          <div className="order-last col-span-full min-h-0 md:order-none md:flex-1 md:overflow-y-auto">
            <Navigation teamId={team.id} />
          </div>
          <div className="pr-2 md:border-t md:px-3 md:py-2">
            <AccountMenu {...account} />
          </div>
        </div>
      </header>
      <Main className="max-w-7xl space-y-5 pt-5 pb-16 md:px-8 md:pt-7">{children}</Main>
    </div>
  );
}
