import { AppError, ERROR_STATUS, isAppError } from "@/lib/base/errors";
import type { Log } from "@/lib/base/log";
import { isDatabaseUnavailable } from "@/lib/db/client";

export interface PublicError {
  status: number;
  code: string;
  message: string;
  field?: string;
}

/** The one place where an error becomes what its caller may see. Our own are logged, and say nothing of their cause. */
export function toPublicError(error: unknown, log: Log): PublicError {
  if (isAppError(error)) {
    return { status: ERROR_STATUS[error.code], code: error.code, message: error.message, field: error.field };
  }
  log.error({ err: error }, "a request failed");
  if (isDatabaseUnavailable(error))
    return toPublicError(new AppError("unavailable", "The database is away. Try again soon."), log);
  return { status: 500, code: "internal", message: "Something went wrong on our side. The hub's log has the cause." };
}

export function errorResponse({ status, ...error }: PublicError, headers: Record<string, string> = {}): Response {
  if (status === 401) headers["www-authenticate"] = "Bearer";
  if (status === 429 || status === 503) headers["retry-after"] = "5";
  return Response.json({ error }, { status, headers });
}
