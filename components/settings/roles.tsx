import { statusWord } from "@/components/ui/badge";
import { Card } from "@/components/ui/card";
import { Detail, Details } from "@/components/ui/details";
import { ROLES, type Role } from "@/lib/domain/enums";

export const ROLE_DESCRIPTIONS: Record<Role, string> = {
  viewer: "Reads events, deliveries and settings.",
  member: "Also resends, replays, and sets up connections, destinations and routes.",
  admin: "Also manages secrets, API keys and members, and may weaken verification.",
  owner: "Also appoints owners and deletes the team.",
};

export function RoleGuide() {
  return (
    <Card title="Roles">
      <Details>
        {ROLES.map((role) => (
          <Detail key={role} label={statusWord(role)}>
            {ROLE_DESCRIPTIONS[role]}
          </Detail>
        ))}
      </Details>
    </Card>
  );
}
