import { NextResponse, type NextRequest } from "next/server";
import { dropJunkCallbackCookie } from "@/lib/auth/callback-url";
import { isCrossSite, isSecure, mayChangeState } from "@/lib/auth/origin";
import { PATH_HEADER } from "@/lib/auth/return-path";
import { pagePolicy } from "@/lib/http/page-policy";

/** Next.js silently truncates the body of any matched request at 10 MiB, so webhooks and the API must not match. */
export const config = { matcher: "/((?!in/|api/|_next/static/).*)" };

export function proxy(request: NextRequest): Response {
  const appUrl = process.env.APP_URL?.trim() ?? "";
  const headers = new Headers(request.headers);
  dropJunkCallbackCookie(headers);
  if (mayChangeState(request.method)) {
    if (isCrossSite(headers, appUrl)) return new Response("This request came from another site.", { status: 403 });
    // Next.js refuses an action whose origin is not the host, which a reverse proxy may have rewritten.
    const origin = headers.get("origin");
    if (origin && URL.canParse(origin)) headers.set("x-forwarded-host", new URL(origin).host);
  }

  const policy = pagePolicy(btoa(crypto.randomUUID()), process.env.NODE_ENV === "development");
  // Next.js reads the nonce for its scripts from the request.
  headers.set("content-security-policy", policy);
  headers.set(PATH_HEADER, request.nextUrl.pathname + request.nextUrl.search);
  const response = NextResponse.next({ request: { headers } });
  response.headers.set("content-security-policy", policy);
  if (isSecure(headers, appUrl)) response.headers.set("strict-transport-security", "max-age=31536000");
  return response;
}
