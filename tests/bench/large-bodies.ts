import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { request } from "undici";
import { MAX_BODY_BYTES } from "@/lib/base/limits";
import { waitFor } from "../support/process";
import { signatureOf } from "./events";
import { figure, report } from "./report";
import type { Bench } from "./setup";

const BODIES = 50;

export async function measureLargeBodies(bench: Bench) {
  const urls = [(await bench.connect()).url, (await bench.connect()).url];
  const filler = randomBytes(MAX_BODY_BYTES).toString("base64");
  const bodies = Array.from({ length: BODIES }, (_, n) =>
    Buffer.from(`${`{"deliveryId":"${n}","label":"${filler}`.slice(0, MAX_BODY_BYTES - 2)}"}`),
  );
  const signatures = bodies.map(signatureOf);
  let statuses: number[];
  const stored = () => statuses.filter((status) => status === 200).length;

  async function post(body: Buffer, n: number) {
    const headers = {
      "x-globe-signature": signatures[n],
      "x-globe-timestamp": String(Math.floor(Date.now() / 1000)),
      "x-number": String(n),
    };
    const response = await request(urls[n % urls.length], { method: "POST", headers, body });
    await response.body.dump();
    return response.statusCode;
  }

  const memory = await bench.memoryDuring(async () => {
    statuses = await Promise.all(bodies.map(post));
    await waitFor("the large events to arrive", () => bench.sink.arrivedAt.size >= stored(), 300);
    await bench.derived();
  });
  assert.deepEqual(
    statuses.filter((status) => status !== 200 && status !== 503),
    [],
  );
  console.log(`${BODIES} bodies of 10 MiB at once`);
  report(
    "  Stored and forwarded, and told 503",
    `${stored()} and ${BODIES - stored()}`,
    "all stored",
    stored() === BODIES,
  );
  report("  Peak memory", `${figure(Math.max(...memory))} MB`, "800 MB", Math.max(...memory) <= 800);
}
