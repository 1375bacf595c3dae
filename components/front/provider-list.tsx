import { PROVIDER_GROUP_LABELS } from "@/components/connections/provider-groups";
import type { Provider } from "@/lib/providers";

export function ProviderList({ providers }: { providers: readonly Provider[] }) {
  return Object.entries(PROVIDER_GROUP_LABELS).map(([group, title]) => (
    <section key={group} aria-label={title}>
      <h3 className="border-b pb-2 text-xs font-medium tracking-wide text-muted uppercase">{title}</h3>
      <ul className="mt-3 grid gap-x-8 gap-y-3 sm:grid-cols-2 lg:grid-cols-3">
        {providers
          .filter((provider) => provider.group === group)
          .map(({ id, name, reports }) => (
            <li key={id}>
              <p className="font-semibold">{name}</p>
              <p className="text-[13px]/5 text-muted">{reports}</p>
            </li>
          ))}
      </ul>
    </section>
  ));
}
