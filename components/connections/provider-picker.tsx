"use client";

import { SearchX } from "lucide-react";
import Link from "next/link";
import { useRouter, useSearchParams } from "next/navigation";
import { useState, type FormEvent } from "react";
import { LinkButton } from "@/components/ui/button";
import { Card, Section } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { Input } from "@/components/ui/field";
import { plural } from "@/components/ui/format";
import type { ProviderInfo } from "@/lib/providers";
import { PROVIDER_GROUP_LABELS } from "./provider-groups";

type Choice = Pick<ProviderInfo, "id" | "name" | "group" | "reports">;

/** Drops case, spaces and punctuation, so that "duty pro", "DutyPro" and "duty-pro" find the same provider. */
const normalize = (text: string) => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

const hrefOf = (id: string) => `?provider=${id}`;

export function ProviderPicker({ providers }: { providers: Choice[] }) {
  const router = useRouter();
  const [query, setQuery] = useState(useSearchParams().get("q") ?? "");
  const byName = providers.filter(({ id, name }) => normalize(id + name).includes(normalize(query)));
  const words = query.split(/\s+/).map(normalize);
  const describes = ({ name, group, reports }: Choice) =>
    words.every((word) => normalize(name + PROVIDER_GROUP_LABELS[group] + reports).includes(word));
  // A name is the best match, but a word such as "mail" should also find the providers that only report on it.
  const found = providers.filter(
    (provider) => byName.includes(provider) || ((query.length > 3 || byName.length === 0) && describes(provider)),
  );

  function search(text: string) {
    setQuery(text);
    history.replaceState(null, "", text ? `?${new URLSearchParams({ q: text })}` : location.pathname);
  }

  function takeOnlyMatch(event: FormEvent) {
    event.preventDefault();
    const best = byName.length > 0 ? byName : found;
    if (best.length === 1) router.push(hrefOf(best[0]!.id));
  }

  return (
    <>
      <form role="search" onSubmit={takeOnlyMatch} className="max-w-md">
        <Input
          type="search"
          label="Search providers"
          hideLabel
          placeholder="Search by name, group or what it reports"
          autoFocus
          autoComplete="off"
          value={query}
          onChange={(event) => search(event.target.value)}
        />
        <p aria-live="polite" className="sr-only">
          {plural(found.length, "provider")}
        </p>
      </form>
      {Object.entries(PROVIDER_GROUP_LABELS).map(([group, title]) => {
        const members = found
          .filter((provider) => provider.group === group)
          .sort((a, b) => a.name.localeCompare(b.name, "en"));
        if (members.length === 0) return null;
        return (
          <Section key={group} title={title}>
            <ul className="grid gap-2 sm:grid-cols-2 xl:grid-cols-3">
              {members.map(({ id, name, reports }) => (
                <li key={id}>
                  <Link
                    href={hrefOf(id)}
                    prefetch={false}
                    className="block h-full rounded-lg border bg-surface px-3 py-2.5 shadow-card hover:border-accent"
                  >
                    <span className="block font-medium">{name}</span>
                    <span className="block text-xs/5 text-muted">{reports}</span>
                  </Link>
                </li>
              ))}
            </ul>
          </Section>
        );
      })}
      {found.length === 0 && (
        <Card>
          <EmptyState
            icon={SearchX}
            title="No provider matches"
            action={<LinkButton href={hrefOf("custom")}>Describe a custom sender</LinkButton>}
          >
            For any other sender that signs its requests, describe its signature in a form. If the sender uses Svix,
            choose Standard Webhooks.
          </EmptyState>
        </Card>
      )}
    </>
  );
}
