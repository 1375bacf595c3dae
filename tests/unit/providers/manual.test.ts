import { expect, it } from "vitest";
import { providerInfo } from "@/lib/providers";
import { manual } from "./manual";

it("docs/providers.md matches the provider files; `npm run docs:providers` regenerates it", async () => {
  await expect(manual()).toMatchFileSnapshot("../../../docs/providers.md");
});

it("marks the facts that were not checked, and only those", () => {
  const rowsOf = (name) => manual().split(`\n## ${name}\n`)[1].split("\n## ")[0];
  expect(rowsOf("Square")).toMatch(/^\| Retries .* † \|$/m);
  expect(rowsOf("Amazon SNS")).toMatch(/^\| Retries [^†]*?\|$/m);
  expect(providerInfo("paddle").unconfirmed).toEqual([
    "The menu path and the steps of the set-up, the retries, and the fields of the test events.",
  ]);
});
