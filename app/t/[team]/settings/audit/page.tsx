import { ScrollText } from "lucide-react";
import Form from "next/form";
import { AuditTable } from "@/components/settings/audit-table";
import { statusWord } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { Input, Select } from "@/components/ui/field";
import { Notice } from "@/components/ui/notice";
import { Pager } from "@/components/ui/pager";
import { requireTeam } from "@/lib/auth/session";
import { loadOrExplain, queryValue, type TeamPageProps } from "@/lib/http/page";
import { AUDIT_TOPICS, listAudit } from "@/lib/services/audit/list";

export const metadata = { title: "Audit log" };

export default async function AuditPage({ params, searchParams }: TeamPageProps) {
  const context = await requireTeam((await params).team);
  const query = await searchParams;
  const [topic, actor, cursor] = ["topic", "actor", "cursor"].map((name) => queryValue(query, name));
  const { value: entries, problem } = await loadOrExplain(listAudit(context, { topic, actor, cursor }));
  return (
    <>
      <Form key={`${topic} ${actor}`} action="" role="search" className="flex flex-wrap items-end gap-3">
        <Input
          name="actor"
          label="Who"
          placeholder="Email or API key name"
          defaultValue={actor}
          className="w-full sm:w-64"
        />
        <Select name="topic" label="About" defaultValue={topic} className="w-44">
          <option value="">Everything</option>
          {Object.keys(AUDIT_TOPICS).map((each) => (
            <option key={each} value={each}>
              {statusWord(each)}
            </option>
          ))}
        </Select>
        <Button type="submit">Filter</Button>
      </Form>
      {entries ? (
        <Card flush>
          {entries.data.length > 0 ? (
            <AuditTable teamId={context.teamId} entries={entries.data} />
          ) : (
            <EmptyState icon={ScrollText} title="No entries match">
              Clear the filter to see who changed, exported or replayed anything.
            </EmptyState>
          )}
          <Pager nextCursor={entries.nextCursor} />
        </Card>
      ) : (
        <Notice tone="bad" role="alert">
          {problem}
        </Notice>
      )}
    </>
  );
}
