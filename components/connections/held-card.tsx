import { Card } from "@/components/ui/card";
import { formatBytes, plural } from "@/components/ui/format";
import { Table, Td, Th, Tr } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { ConnectionView } from "@/lib/services/connections/view";
import type { HeldView } from "@/lib/services/rejections/held";

export function HeldCard({ connection, latest }: { connection: ConnectionView; latest: HeldView[] }) {
  const description = [
    "These requests got a 200 response and are stored, but not forwarded.",
    connection.status === "active" && !connection.unsigned
      ? "They wait for the vendor's public key, which Hookyard keeps trying to fetch. Check that this server can reach the vendor."
      : "They are verified as soon as the connection is set up with its secret.",
    connection.unsigned && "Accepting unsigned requests does not release them.",
    connection.heldCount > latest.length && `These are the latest ${latest.length}.`,
  ];
  const head = (
    <>
      <Th>Received</Th>
      <Th>From</Th>
      <Th right>Size</Th>
    </>
  );
  return (
    <Card
      title={plural(connection.heldCount, "held request")}
      description={description.filter(Boolean).join(" ")}
      flush
    >
      <Table label="Held requests" head={head}>
        {latest.map(({ id, receivedAt, callerAddress, size }) => (
          <Tr key={id}>
            <Td>
              <Time value={receivedAt} />
            </Td>
            <Td>{callerAddress ?? "Unknown"}</Td>
            <Td right>{formatBytes(size)}</Td>
          </Tr>
        ))}
      </Table>
    </Card>
  );
}
