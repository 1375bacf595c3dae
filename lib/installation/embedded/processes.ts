import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { errorCode } from "@/lib/base/files";

interface LiveProcess {
  /**
   * When the process started, in letters and digits only. It distinguishes the process from a later one with the same
   * id.
   */
  startTime: string;
  /** The command line. Empty when the system does not report it. */
  command: string;
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
}

function readFromProc(pid: number): LiveProcess | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    if (fields[0] === "Z") return undefined;
    return { startTime: fields[19] ?? "", command: readFileSync(`/proc/${pid}/cmdline`, "utf8").replaceAll("\0", " ") };
  } catch (error) {
    // Any other error, such as running out of file descriptors, does not mean that the process has ended.
    if (errorCode(error) === "ENOENT" || errorCode(error) === "ESRCH") return undefined;
    throw error;
  }
}

function readFromPs(pid: number): LiveProcess | undefined {
  const env = { ...process.env, LC_ALL: "C", TZ: "UTC" };
  const { stdout } = spawnSync("ps", ["-ww", "-o", "state=,lstart=,command=", "-p", String(pid)], { env });
  const [, state, startTime = "", command = ""] = /^\s*(\S+)\s+(.{24})\s+(.*)/.exec(String(stdout ?? "")) ?? [];
  return state?.startsWith("Z") ? undefined : { startTime: startTime.replace(/\W/g, ""), command };
}

/**
 * Describes a running process. Returns undefined if it has ended, including a zombie, which is common in containers.
 */
export function liveProcess(pid: number): LiveProcess | undefined {
  if (!(pid > 0) || !exists(pid)) return undefined;
  return process.platform === "linux" ? readFromProc(pid) : readFromPs(pid);
}
