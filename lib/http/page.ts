import { notFound } from "next/navigation";
import { isAppError } from "@/lib/base/errors";

export type SearchParams = Record<string, string | string[] | undefined>;

/** The props of a page under /t/[team]. `Params` names its other path segments. */
export interface TeamPageProps<Params extends string = never> {
  params: Promise<Record<"team" | Params, string>>;
  searchParams: Promise<SearchParams>;
}

/**
 * Returns a query parameter's first value. An empty value counts as absent, because a filter form submits all its
 * fields.
 */
export const queryValue = (query: SearchParams, name: string): string | undefined =>
  [query[name]].flat()[0] || undefined;

/**
 * Awaits a service's result for a page. Shows the 404 page if the URL is malformed, names nothing, or needs a higher
 * role.
 */
export async function load<Value>(result: Promise<Value>): Promise<Value> {
  try {
    return await result;
  } catch (error) {
    if (isAppError(error) && ["not_found", "invalid_input", "forbidden"].includes(error.code)) notFound();
    throw error;
  }
}

/** Like `load`, but returns invalid input as a message to show. It is for pages whose filters the user types. */
export function loadOrExplain<Value>(
  result: Promise<Value>,
): Promise<{ value: Value; problem?: undefined } | { value?: undefined; problem: string }> {
  const explain = (error: unknown) => {
    if (isAppError(error) && error.code === "invalid_input") return { problem: error.message };
    throw error;
  };
  return load(result.then((value) => ({ value }), explain));
}
