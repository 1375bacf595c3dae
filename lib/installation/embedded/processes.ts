import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { errorCode } from "@/lib/base/files";

interface LiveProcess {
  /** Tells this process from a later one that is given the same id. Letters and digits only. */
  birth: string;
  /** Empty where the system does not say. */
  command: string;
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
}

function askProc(pid: number): LiveProcess | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    if (fields[0] === "Z") return undefined;
    return { birth: fields[19] ?? "", command: readFileSync(`/proc/${pid}/cmdline`, "utf8").replaceAll("\0", " ") };
  } catch (error) {
    // Any other failure, such as running out of descriptors, must not be taken for a death.
    if (errorCode(error) === "ENOENT" || errorCode(error) === "ESRCH") return undefined;
    throw error;
  }
}

function askPs(pid: number): LiveProcess | undefined {
  const env = { ...process.env, LC_ALL: "C", TZ: "UTC" };
  const { stdout } = spawnSync("ps", ["-ww", "-o", "state=,lstart=,command=", "-p", String(pid)], { env });
  const [, state, birth = "", command = ""] = /^\s*(\S+)\s+(.{24})\s+(.*)/.exec(String(stdout ?? "")) ?? [];
  return state?.startsWith("Z") ? undefined : { birth: birth.replace(/\W/g, ""), command };
}

/** Nothing for a process that has ended, also one that nobody has reaped, as happens in containers. */
export function liveProcess(pid: number): LiveProcess | undefined {
  if (!(pid > 0) || !exists(pid)) return undefined;
  return process.platform === "linux" ? askProc(pid) : askPs(pid);
}
