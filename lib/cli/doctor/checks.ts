import { accessSync, constants, existsSync, statfsSync } from "node:fs";
import path from "node:path";
import { SECOND } from "@/lib/base/clock";
import { messageOf } from "@/lib/base/errors";
import { MIB } from "@/lib/base/limits";
import { misspeltSettings } from "@/lib/base/misspelt-settings";
import { readSettings, type Environment, type Settings } from "@/lib/base/settings";
import { settingWarnings } from "@/lib/http/start-notices";
import { externalHome } from "@/lib/installation/embedded/home";
import { checkMailServer } from "@/lib/net/mailer";
import { whyUnreachable } from "@/lib/services/connections/reachability";
import { readTracingProtocol } from "@/lib/tracing";
import { checkStorage } from "./database";
import { findingsOf, runCheck, type Finding } from "./finding";

/** PostgreSQL's write-ahead log alone can grow to 2 GiB. */
const FREE_MIB = { problem: 512, warning: 4096 };
const REQUEST_TIMEOUT_MS = 5 * SECOND;

function checkSettings(settings: Settings, env: Environment): Finding[] {
  const { ok, warning } = findingsOf("settings");
  const warnings = [...misspeltSettings(env), ...settingWarnings(settings)];
  const findings = warnings.map((text) => warning(text.replace(/^Warning: /, "")));
  if (whyUnreachable(settings.RECEIVE_URL)) {
    const fix = "Set APP_URL or RECEIVE_URL to a public HTTPS address: see docs/public-address.md.";
    findings.push(warning(`Vendors cannot call ${settings.RECEIVE_URL}.`, fix));
  } else if (settings.TRUSTED_PROXIES.length === 0) {
    const fix = "Set TRUSTED_PROXIES to the range of the proxy that terminates TLS.";
    findings.push(warning("No proxy is trusted, so every caller seems to have the proxy's address.", fix));
  }
  if (settings.spoolDir === null) {
    const fix = "Set SPOOL_DIR to a folder on a disk that lasts.";
    findings.push(warning("The spool is off, so requests get 503 while the database is unavailable.", fix));
  }
  return findings.length > 0 ? findings : [ok(`All are valid. Vendors call ${settings.RECEIVE_URL}/in/.`)];
}

function checkFolder(folder: string): Finding {
  const { ok, warning, problem } = findingsOf("disk");
  let existing = folder;
  while (!existsSync(existing)) existing = path.dirname(existing);
  try {
    accessSync(existing, constants.W_OK);
  } catch {
    return problem(`This user cannot write to ${existing}.`, "Change its owner, or run this as the hub's user.");
  }
  const { bavail, bsize } = statfsSync(existing);
  const freeMib = Math.floor((bavail * bsize) / MIB);
  const message = `${folder} has ${freeMib.toLocaleString("en-US")} MiB free.`;
  if (freeMib >= FREE_MIB.warning) return ok(message);
  return (freeMib < FREE_MIB.problem ? problem : warning)(message, "Free some space, or shorten the teams' retention.");
}

function checkDisk({ DATABASE_URL, DATA_DIR, SPOOL_DIR, spoolDir }: Settings): Finding[] {
  const folders = [!DATABASE_URL && (externalHome(DATA_DIR) ?? DATA_DIR), SPOOL_DIR && spoolDir];
  const findings = folders.flatMap((folder) => (folder ? checkFolder(folder) : []));
  return findings.length > 0 ? findings : [findingsOf("disk").ok("Nothing is stored on this machine.")];
}

async function checkMail({ SMTP_URL }: Settings): Promise<Finding[]> {
  const { ok, problem } = findingsOf("mail");
  if (!SMTP_URL) return [ok("SMTP_URL is not set, so no mail is sent and no address is confirmed.")];
  const failure = await checkMailServer(SMTP_URL);
  return [failure ? problem(failure) : ok("The mail server accepts a connection and the login. No mail was sent.")];
}

/** Returns why a GET of this URL fails, or undefined if it succeeds. */
const whyDown = (url: URL): Promise<string | undefined> =>
  fetch(url, { signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS) }).then(
    (response) => (response.ok ? undefined : `status ${response.status}`),
    messageOf,
  );

async function checkEngine({ engine }: Settings, env: Environment): Promise<Finding[]> {
  const { ok, problem } = findingsOf("engine");
  if (engine === "embedded") return [ok("The embedded engine forwards events, and needs no other server.")];
  const server = [env.INNGEST_BASE_URL, env.INNGEST_DEV].find((value) => value && URL.canParse(value));
  if (!server)
    return [ok("Inngest runs the forwarding. INNGEST_BASE_URL names no server of yours, so none was asked.")];
  const { origin } = new URL(server);
  const failure = await whyDown(new URL("/health", origin));
  if (!failure) return [ok(`The Inngest server at ${origin} responds.`)];
  return [problem(`The Inngest server at ${origin} does not respond (${failure}).`, "Start it, or correct its URL.")];
}

/** Runs every check. If the settings are invalid, that is the only finding, since the other checks depend on them. */
export function runChecks(env: Environment): Promise<Finding[]> {
  return runCheck("settings", async () => {
    const settings = readSettings(env);
    readTracingProtocol(env);
    return [
      ...checkSettings(settings, env),
      ...(await runCheck("database", () => checkStorage(settings))),
      ...(await runCheck("disk", () => checkDisk(settings))),
      ...(await runCheck("mail", () => checkMail(settings))),
      ...(await runCheck("engine", () => checkEngine(settings, env))),
    ];
  });
}
