import { redirect } from "next/navigation";
import { signInWithSession } from "@/lib/auth/next-auth";
import { HOME } from "@/lib/auth/return-path";
import { getHub } from "@/lib/hub/current";
import { signInWithLink } from "@/lib/services/accounts/sign-in";

/**
 * Signs the user in as soon as the link is opened. That is safe because only the operator can create these links and
 * they are never emailed, so no mail scanner opens them.
 */
export async function GET(_request: Request, { params }: { params: Promise<{ token: string }> }) {
  const session = await signInWithLink(await getHub(), (await params).token);
  if (!session) redirect("/sign-in?error=link_spent");
  await signInWithSession(session);
  redirect(HOME);
}

/** Without this handler, Next.js would run GET for a HEAD request, which would use up the single-use link. */
export const HEAD = () => new Response();
