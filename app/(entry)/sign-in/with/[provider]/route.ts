import { redirect } from "next/navigation";
import { signInWithProvider } from "@/lib/auth/next-auth";
import { identityProviders } from "@/lib/auth/providers";
import { getHub } from "@/lib/hub/current";

export async function GET(request: Request, { params }: { params: Promise<{ provider: string }> }) {
  const { provider } = await params;
  if (!identityProviders((await getHub()).settings).some(({ id }) => id === provider)) redirect("/sign-in");
  const next = new URL(request.url).searchParams.get("next");
  redirect(await signInWithProvider(provider, next).catch(() => "/sign-in?error=provider"));
}
