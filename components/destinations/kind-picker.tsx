import { Tabs } from "@/components/ui/tabs";
import { KINDS } from "@/lib/services/destinations/kinds";

export function KindPicker({ base, type, connectionId }: { base: string; type: string; connectionId?: string }) {
  const tabs = KINDS.map((kind) => ({
    label: kind.name,
    href: `${base}/destinations/new?${new URLSearchParams({ type: kind.type, ...(connectionId && { connectionId }) })}`,
    current: kind.type === type,
  }));
  return <Tabs label="Type of destination" tabs={tabs} />;
}
