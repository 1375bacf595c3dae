import { SearchX } from "lucide-react";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { PageHeader } from "@/components/ui/page-header";

/** The content of the 404 page. The text is the same whether the resource does not exist or the user may not see it. */
export function Missing({ home }: { home: string }) {
  return (
    <>
      <PageHeader title="Not found" />
      <Card>
        <EmptyState
          icon={SearchX}
          title="Nothing is here"
          action={<LinkButton href={home}>Open the dashboard</LinkButton>}
        >
          It may have been deleted, or belong to another team or a higher role. Check the address, or ask an admin.
        </EmptyState>
      </Card>
    </>
  );
}
