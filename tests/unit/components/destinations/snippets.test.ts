import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { SNIPPETS } from "@/components/destinations/snippets";
import { newSigningSecret, signatureHeaders } from "@/lib/crypto/standard-webhooks";

// Each snippet runs in its own language, under a small program that prints whether each request in cases.json verifies.
const RUNNERS = {
  Node: {
    probe: [process.execPath, "--version"],
    run: [process.execPath, "main.mjs"],
    files: (snippet) => ({
      "webhook.mjs": snippet,
      "main.mjs": `import { readFileSync } from "node:fs";
import { verify } from "./webhook.mjs";
for (const { secret, headers, body } of JSON.parse(readFileSync("cases.json")))
  console.log(String(verify(secret, headers, Buffer.from(body, "base64"))));`,
    }),
  },
  Python: {
    probe: ["python3", "-c", "str.removeprefix"],
    run: ["python3", "main.py"],
    files: (snippet) => ({
      "webhook.py": snippet,
      "main.py": `import base64, json, webhook
for case in json.load(open("cases.json", encoding="utf-8")):
    print(json.dumps(webhook.verify(case["secret"], case["headers"], base64.b64decode(case["body"]))))`,
    }),
  },
  Go: {
    probe: ["go", "version"],
    run: ["go", "run", "."],
    files: (snippet) => ({
      "go.mod": "module destination\n\ngo 1.19\n",
      "webhook.go": snippet.replace("package webhook", "package main"),
      "main.go": `package main
import ("encoding/json"; "fmt"; "net/http"; "os")
func main() {
	var cases []struct { Secret string; Headers map[string]string; Body []byte }
	file, _ := os.ReadFile("cases.json")
	json.Unmarshal(file, &cases)
	for _, each := range cases {
		headers := http.Header{}
		for name, value := range each.Headers { headers.Set(name, value) }
		fmt.Println(Verify(each.Secret, headers, each.Body))
	}
}`,
    }),
  },
};

function requests() {
  const [secret, other] = [newSigningSecret(), newSigningSecret()];
  const body = Buffer.concat([Buffer.from('\ufeff{"to":"Ñuñoa"}'), Buffer.from([0xff, 0])]);
  const signed = (secrets, minutes = 0) =>
    signatureHeaders(secrets, "evt_1", new Date(Date.now() + minutes * 60_000), body);
  const request = (accepted, headers, bytes = body) => ({ accepted, secret, headers, body: bytes.toString("base64") });
  return {
    "a genuine request": request(true, signed([secret])),
    "the first of two signatures": request(true, signed([secret, other])),
    "the second of two signatures": request(true, signed([other, secret])),
    "another secret": request(false, signed([other])),
    "a changed body": request(false, signed([secret]), body.subarray(1)),
    "a changed id": request(false, { ...signed([secret]), "webhook-id": "evt_2" }),
    "an old time": request(false, signed([secret], -10)),
    "a time to come": request(false, signed([secret], 10)),
    "a time that is no number": request(false, { ...signed([secret]), "webhook-timestamp": "soon" }),
    "a short signature": request(false, { ...signed([secret]), "webhook-signature": "v1,é" }),
    "no signature": request(false, { ...signed([secret]), "webhook-signature": undefined }),
    "no headers": request(false, {}),
  };
}

test.for(Object.keys(SNIPPETS))(
  "the %s snippet accepts what we sign, and nothing else",
  { timeout: 300_000 },
  (language, { skip }) => {
    const { probe, run, files } = RUNNERS[language];
    skip(spawnSync(probe[0], probe.slice(1)).status !== 0, `${language} is not installed`);
    const cwd = mkdtempSync(path.join(tmpdir(), "hookyard-snippet-"));
    onTestFinished(() => rmSync(cwd, { recursive: true }));
    const cases = Object.entries(requests());
    const all = { ...files(SNIPPETS[language]), "cases.json": JSON.stringify(cases.map(([, request]) => request)) };
    for (const [name, text] of Object.entries(all)) writeFileSync(path.join(cwd, name), text);
    const results = execFileSync(run[0], run.slice(1), { cwd, encoding: "utf8" }).trim().split(/\r?\n/);
    expect(cases.map(([name], index) => `${name}: ${results[index]}`)).toEqual(
      cases.map(([name, { accepted }]) => `${name}: ${accepted}`),
    );
  },
);
