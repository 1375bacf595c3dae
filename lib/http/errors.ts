import { AppError, ERROR_STATUS, isAppError } from "@/lib/base/errors";
import type { Log } from "@/lib/base/log";
import { isDatabaseUnavailable } from "@/lib/db/client";

export interface PublicError {
  status: number;
  code: string;
  message: string;
  field?: string;
}

/**
 * Converts any error into what the caller may see. This is the only place that does so. An unexpected error is logged,
 * and the caller is told nothing about its cause.
 */
export function toPublicError(error: unknown, log: Log): PublicError {
  if (isAppError(error)) {
    return { status: ERROR_STATUS[error.code], code: error.code, message: error.message, field: error.field };
  }
  log.error({ err: error }, "a request failed");
  if (isDatabaseUnavailable(error))
    return toPublicError(new AppError("unavailable", "The database is unavailable. Try again soon."), log);
  return { status: 500, code: "internal", message: "Something went wrong on our side. The hub's log has the cause." };
}

export function errorResponse({ status, ...error }: PublicError, headers: Record<string, string> = {}): Response {
  if (status === 401) headers["www-authenticate"] = "Bearer";
  if (status === 429 || status === 503) headers["retry-after"] = "5";
  return Response.json({ error }, { status, headers });
}
