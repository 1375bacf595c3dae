import Link from "next/link";
import { Badge, statusWord } from "@/components/ui/badge";
import { Table, Td, Th, Tr } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import { truncate } from "@/lib/base/text";
import type { listAudit } from "@/lib/services/audit/list";

type Entry = Awaited<ReturnType<typeof listAudit>>["data"][number];

/** Maps the prefix of an audit subject's id to the URL segment of its page. */
const PAGES = new Map([
  ["con", "connections"],
  ["dst", "destinations"],
  ["evt", "events"],
]);

/** `keepPreviousSeconds` becomes "keep previous seconds". */
const spaced = (name: string) => name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);

function inWords(value: unknown): string {
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (Array.isArray(value)) return value.map(inWords).join(", ") || "none";
  if (typeof value !== "object") return String(value);
  return inWords(Object.entries(value ?? {}).map(([name, item]) => `${spaced(name)} ${inWords(item)}`));
}

function Change({ teamId, entry: { action, subjectId, detail } }: { teamId: string; entry: Entry }) {
  const { name, email, ...rest } = detail;
  const subject = inWords(name ?? email ?? (subjectId === teamId ? "" : (subjectId ?? "")));
  const folder = !/deleted|erased/.test(action) && PAGES.get(subjectId?.split("_")[0] ?? "");
  return (
    <>
      <span className="mr-1 font-semibold">{statusWord(action.replace(".", " "))}</span>{" "}
      {folder ? (
        <Link href={`/t/${teamId}/${folder}/${subjectId}`} prefetch={false} className="link">
          {subject}
        </Link>
      ) : (
        subject
      )}
      <p className="text-xs/5 text-muted">
        {Object.entries(rest)
          .map(([field, value]) => `${spaced(field)}: ${truncate(inWords(value), 300)}`)
          .join(" · ")}
      </p>
    </>
  );
}

function Actor({ actorId, actorName }: Entry) {
  return (
    <>
      {actorName} {actorId.startsWith("key_") && <Badge>API key</Badge>}
    </>
  );
}

export function AuditTable({ teamId, entries }: { teamId: string; entries: Entry[] }) {
  const head = (
    <>
      <Th>What</Th>
      <Th wide>Who</Th>
      <Th right>When</Th>
    </>
  );
  return (
    <Table label="Audit log" head={head}>
      {entries.map((entry) => (
        <Tr key={entry.id} className="align-top">
          <Td className="wrap-anywhere">
            <Change teamId={teamId} entry={entry} />
            <p className="text-xs/5 lg:hidden">
              by <Actor {...entry} />
            </p>
          </Td>
          <Td wide className="w-64 wrap-anywhere">
            <Actor {...entry} />
          </Td>
          <Td right className="w-24 text-muted">
            <Time value={entry.createdAt} />
          </Td>
        </Tr>
      ))}
    </Table>
  );
}
