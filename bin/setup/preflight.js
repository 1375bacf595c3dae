import { once } from "node:events";
import { createServer } from "node:net";
import { SetupError } from "./report.js";
import { read } from "./root.js";

export function requireNode() {
  const oldest = JSON.parse(read("package.json")).engines.node.replace(">=", "");
  if (process.versions.node.localeCompare(oldest, "en", { numeric: true }) < 0) {
    throw new SetupError(`Hookyard needs Node ${oldest} or later, and this is ${process.versions.node}.`);
  }
}

/** Runs before the install and the build, so that the user does not wait minutes to learn that the port is taken. */
export async function requireFreePort(env) {
  const port = env.PORT?.trim() || "3000";
  const host = env.HOST?.trim() || "127.0.0.1";
  if (!/^\d+$/.test(port) || port < 1 || port > 65535) {
    throw new SetupError("PORT must be a whole number from 1 to 65535.");
  }
  const server = createServer().listen(Number(port), host);
  try {
    await once(server, "listening");
  } catch ({ code }) {
    const reasons = {
      EADDRINUSE: `Port ${port} on ${host} is in use. Stop what is using it, or set PORT to another.`,
      EACCES: `This user may not listen on port ${port}. Set PORT to 1024 or higher.`,
    };
    throw new SetupError(
      reasons[code] ?? `HOST must be an address of this machine, and ${JSON.stringify(host)} is not (${code}).`,
    );
  }
  await new Promise((done) => server.close(done));
}
