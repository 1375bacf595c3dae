import { InvalidArgumentError, type Command } from "commander";
import { print } from "../output";
import type * as Actions from "./actions";

type Action = keyof typeof Actions;

/** The hub's code is loaded only when a command runs, which keeps `--help` and the other commands quick. */
const run = (name: Action) =>
  async function (this: Command) {
    const actions = await import("./actions");
    const options = { ...this.opts(), file: this.args[0] };
    const { value, text } = await actions[name](options as never);
    print(this, value, text);
  };

function quota(text: string): number | "default" {
  if (text === "default") return text;
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 1 to 999999999, or "default".');
}

export function addAdmin(program: Command): void {
  const admin = program.command("admin").description("administer a hub (run these with the same settings as the hub)");
  admin
    .command("create-team")
    .description("create a team, and print its id, an API key and its owner's link as one line of JSON")
    .requiredOption("--name <name>", "the team's name")
    .requiredOption("--email <address>", "its owner's email address")
    .action(run("createTeam"));
  admin.command("teams").description("list the teams, with their owners and storage").action(run("listTeams"));
  admin
    .command("reset-password")
    .description("print a single-use link for setting a new password")
    .requiredOption("--email <address>", "the account's email address")
    .action(run("resetPassword"));
  admin
    .command("clear-second-factor")
    .description("remove an account's second factor and end its sessions, when its app and recovery codes are lost")
    .requiredOption("--email <address>", "the account's email address")
    .action(run("clearFactor"));
  admin
    .command("set-quota")
    .description("set how much a team may store")
    .requiredOption("--team <id>", "the team's id, as shown by `admin teams`")
    .requiredOption("--mb <megabytes>", 'the quota, or "default" for TEAM_QUOTA_MB', quota)
    .action(run("setQuota"));
  admin
    .command("rebuild-shipments")
    .description("rebuild all shipments from the stored events (safe while the hub is running)")
    .action(run("rebuild"));
  admin
    .command("backup")
    .description("write the whole database to a file (safe while the hub is running)")
    .argument("<file>", "a new file; generated keys go beside it, in <file>.keys")
    .action(run("backup"));
  admin
    .command("restore")
    .description("load a backup into a new DATA_DIR or an empty database")
    .argument("<file>", "a file written by `admin backup`")
    .option("--keys <file>", "the backup's keys file (default: <file>.keys)")
    .action(run("restoreBackup"));
  admin
    .command("rotate-key")
    .description("re-encrypt all secrets with a new encryption key; if interrupted, run it again")
    .action(run("rotate"));
}
