import { Search } from "lucide-react";
import Link from "next/link";
import { NothingFound, ResultLine, SEARCH_HELP } from "@/components/search/result-line";
import { resultGroups } from "@/components/search/results";
import { Button, LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Input } from "@/components/ui/field";
import { PageHeader } from "@/components/ui/page-header";
import { requireTeam } from "@/lib/auth/session";
import { loadOrExplain, queryValue, type TeamPageProps } from "@/lib/http/page";
import { MAX_RESULTS, searchTeam } from "@/lib/services/search/search";

export const metadata = { title: "Search" };

export default async function SearchPage({ params, searchParams }: TeamPageProps) {
  const context = await requireTeam((await params).team);
  const search = queryValue(await searchParams, "search")?.trim() ?? "";
  const found = search ? await loadOrExplain(searchTeam(context, { search, limit: MAX_RESULTS })) : undefined;
  const groups = found?.value && resultGroups(`/t/${context.teamId}`, search, found.value);
  return (
    <>
      <PageHeader title="Search" />
      <form role="search" aria-label="Everything" className="flex items-start gap-2">
        <Input
          key={search}
          name="search"
          type="search"
          label="Text to find"
          hideLabel
          hint={SEARCH_HELP}
          error={found?.problem}
          defaultValue={search}
          className="flex-1"
        />
        <Button type="submit">
          <Search aria-hidden /> Search
        </Button>
      </form>
      {groups?.length === 0 && (
        <Card flush>
          <NothingFound search={search} />
        </Card>
      )}
      {groups?.map(({ title, results, more, listHref }) => (
        <Card
          key={title}
          flush
          title={title}
          description={more && `These are the first ${results.length}. More match.`}
          actions={
            listHref && (
              <LinkButton size="sm" prefetch={false} href={listHref}>
                Open in {title}
              </LinkButton>
            )
          }
        >
          <ul className="divide-y">
            {results.map((result) => (
              <li key={result.id}>
                <Link
                  prefetch={false}
                  href={result.href}
                  className="block px-4 py-2 -outline-offset-2 hover:bg-sunken/60"
                >
                  <ResultLine result={result} />
                </Link>
              </li>
            ))}
          </ul>
        </Card>
      ))}
    </>
  );
}
