import { expect, it } from "vitest";
import { manual } from "./manual";

it("docs/providers.md matches the provider files; `npm run docs:providers` regenerates it", async () => {
  await expect(manual()).toMatchFileSnapshot("../../../docs/providers.md");
});
