import { createHmac } from "node:crypto";
import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { freePort } from "@/lib/base/free-port";
import { MAX_BODY_BYTES } from "@/lib/base/limits";
import { packageRoot } from "@/lib/base/root";
import { certificateFor, trust } from "@/tests/support/certificate";
import { request, SECRET, send, useHub } from "@/tests/support/hub";
import { usePrograms } from "./programs";

const { folder, file, start } = usePrograms();
const port = await freePort();
const t = useHub({ RECEIVE_URL: `https://localhost:${port}`, TRUSTED_PROXIES: "127.0.0.1/32" });

it("the example configuration passes on what vendors sign, and the API", async () => {
  const certificate = certificateFor("localhost");
  const example = readFileSync(path.join(packageRoot(), "deploy/nginx.conf"), "utf8")
    .replace("127.0.0.1:3000", new URL(t.url).host)
    .replace("listen 443", `listen 127.0.0.1:${port}`)
    .replace("/etc/ssl/hookyard/cert.pem", file("cert.pem", certificate.cert))
    .replace("/etc/ssl/hookyard/key.pem", file("key.pem", certificate.key));
  const folders = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (name) => `${name}_temp_path ${folder}/${name};`,
  );
  const config = `daemon off; pid ${folder}/pid; events {} http { access_log off; ${folders.join("")} ${example} }`;
  await start("nginx", ["-e", "stderr", "-c", file("nginx.conf", config)], port);
  trust(certificate);

  const team = await t.team();
  const largest = await send(await team.connection(), Buffer.alloc(MAX_BODY_BYTES, "x"), {
    headers: { x_shop: "north" },
  });
  expect(await team.get(`/events/${largest.json.id}`)).toMatchObject({
    size: MAX_BODY_BYTES,
    headers: { x_shop: "north" },
  });

  const url = `${(await team.connection("twilio")).url}/a%2Fb//c?to=sip%3A7`;
  const signature = createHmac("sha1", SECRET).update(`${url}CallSidCA1`).digest("base64");
  const headers = { "content-type": "application/x-www-form-urlencoded", "x-twilio-signature": signature };
  expect((await request(url, { headers, body: "CallSid=CA1" })).status).toBe(200);

  const api = { method: "GET", headers: { authorization: `Bearer ${team.apiKey}` } };
  expect((await request(`https://localhost:${port}/api/v1/events`, api)).json.data).toHaveLength(2);
});
