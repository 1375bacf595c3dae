export const ERROR_STATUS = {
  invalid_input: 400,
  unauthenticated: 401,
  forbidden: 403,
  not_found: 404,
  conflict: 409,
  too_large: 413,
  rate_limited: 429,
  unavailable: 503,
} as const;

export type ErrorCode = keyof typeof ERROR_STATUS;

/** An error whose message is written for the user and may be shown to them. Any other error is only logged. */
export class AppError extends Error {
  override readonly name = "AppError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    /** The input field that caused the error, as a dotted path. */
    readonly field?: string,
  ) {
    super(message);
  }
}

/**
 * Checks by name, because Next.js and the server around it each load a copy of this module, which defeats `instanceof`.
 */
export function isAppError(error: unknown): error is AppError {
  return error instanceof Error && error.name === "AppError";
}

export const invalid = (field: string, message: string): AppError => new AppError("invalid_input", message, field);

export const notFound = (what: string): AppError => new AppError("not_found", `No such ${what}.`);

export const databaseTimeoutError = (): AppError =>
  new AppError("unavailable", "The database did not respond in time.");

/**
 * Returns the message of the innermost cause. Drizzle wraps a database error in one that quotes the query's parameters,
 * which must not be shown or logged.
 */
export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && error.errors.length > 0) return messageOf(error.errors[0]);
  if (!(error instanceof Error)) return String(error);
  return error.cause instanceof Error ? messageOf(error.cause) : error.message;
}
