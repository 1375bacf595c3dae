import os from "node:os";
import { MIB } from "@/lib/base/limits";

/**
 * Returns PostgreSQL's settings. They are passed on the command line at each start, so that a release can change them,
 * and so that `ALTER SYSTEM` cannot turn durability off.
 */
export function serverSettings(): Record<string, string | number> {
  const memory = Math.min(os.totalmem(), process.constrainedMemory() || Infinity) / MIB;
  const shareOfMemory = (fraction: number, minMb: number, maxMb: number) =>
    `${Math.round(Math.min(Math.max(memory * fraction, minMb), maxMb))}MB`;
  return {
    fsync: "on",
    synchronous_commit: "on",
    full_page_writes: "on",

    shared_buffers: shareOfMemory(1 / 8, 64, 1024),
    effective_cache_size: shareOfMemory(1 / 2, 128, 65_536),
    work_mem: "8MB",
    // Containers often have a /dev/shm of 64 MB, which parallel queries would fill; they would also take cores from ingest.
    max_parallel_workers_per_gather: 0,
    max_parallel_maintenance_workers: 0,
    random_page_cost: 1.1,
    jit: "off",

    // Each checkpoint makes the next write of every page a whole-page write, so they are kept far apart.
    max_wal_size: "2GB",
    checkpoint_timeout: "15min",

    // Deliveries are a queue: each row is updated soon after it is written, and dead rows slow the next claim.
    autovacuum_naptime: "5s",
    autovacuum_vacuum_cost_limit: 1000,

    // A failed statement's text, parameters and detail can all hold payloads or secrets.
    log_statement: "none",
    log_min_error_statement: "panic",
    log_parameter_max_length: 0,
    log_parameter_max_length_on_error: 0,
    log_error_verbosity: "terse",
    log_min_messages: "log",
    log_checkpoints: "off",

    timezone: "UTC",
    log_timezone: "UTC",
  };
}
