import { readFileSync } from "node:fs";
import { expect, it, onTestFinished } from "vitest";
import { freePort } from "@/lib/base/free-port";
import { useHub } from "@/tests/support/hub";
import { launch, signalGroup } from "@/tests/support/process";
import { until } from "@/tests/support/until";

const t = useHub();
const tutorial = readFileSync("docs/tutorial.md", "utf8");
const [, receiverCommand, senderCommands] = [...tutorial.matchAll(/```sh\n(.*?)```/gs)].map(([, commands]) => commands);

it("the tutorial's commands do what it says", async () => {
  const port = String(await freePort());
  const receiver = launch(["sh", "-c", receiverCommand.replace("4000", port)]);
  onTestFinished(() => signalGroup(receiver.child, "SIGKILL"));
  const team = await t.team();
  const connection = await team.post("/connections", {
    name: "Parcels",
    provider: "easypost",
    secret: "tutorial-secret",
  });
  const destination = await team.post("/destinations", { name: "Mine", url: `http://127.0.0.1:${port}` });
  await team.post("/routes", { connectionId: connection.id, destinationId: destination.id });

  const { stdout } = await launch(["sh", "-c", senderCommands], { URL: connection.url }).ended;
  const [first, second, third] = stdout.split("\n");
  const { id } = JSON.parse(first.slice(4));
  expect(second).toBe(`200 ${JSON.stringify({ id, duplicate: true })}`);
  expect(third).toMatch(/^401 /);
  await until("the receiver to print the event", () => receiver.printed.stdout.startsWith(`${id} {"id":"evt_1"`));
  await until("the shipment", async () => (await team.list("/shipments?reference=EZ1000000001")).length === 1);
  await until("the rejection", async () => (await team.list("/rejections")).length === 1);
});
