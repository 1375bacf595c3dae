import { messageOf } from "@/lib/base/errors";

export type CheckName = "settings" | "database" | "keys" | "disk" | "clock" | "mail" | "engine";

export interface Finding {
  check: CheckName;
  /** A `problem` stops the hub from working or puts events at risk. A `warning` may be intended. */
  status: "ok" | "warning" | "problem";
  message: string;
  /** What to change, unless the message already says so. */
  fix?: string;
}

/** Returns the functions that make one check's findings. */
export function findingsOf(check: CheckName) {
  const withStatus =
    (status: Finding["status"]) =>
    (message: string, fix?: string): Finding => ({ check, status, message, fix });
  return { ok: withStatus("ok"), warning: withStatus("warning"), problem: withStatus("problem") };
}

/** Runs one check. If it throws, the error is its finding, and the other checks still run. */
export async function runCheck(check: CheckName, run: () => Finding[] | Promise<Finding[]>): Promise<Finding[]> {
  try {
    return await run();
  } catch (error) {
    return [findingsOf(check).problem(messageOf(error))];
  }
}
