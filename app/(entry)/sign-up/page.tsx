import Link from "next/link";
import { redirect } from "next/navigation";
import { EntryCard } from "@/components/account/entry-card";
import { EmailInput, NewPasswordInput } from "@/components/account/inputs";
import { ProviderButtons } from "@/components/account/sign-in";
import { Input } from "@/components/ui/field";
import { Form, Submit } from "@/components/ui/form";
import { providerLinks } from "@/lib/auth/providers";
import { HOME } from "@/lib/auth/return-path";
import { currentUser } from "@/lib/auth/session";
import { getHub } from "@/lib/hub/current";
import { createAccount } from "../actions";

export const metadata = { title: "Create an account" };

const signIn = (
  <>
    Have an account?{" "}
    <Link href="/sign-in" className="link">
      Sign in
    </Link>
  </>
);

export default async function SignUpPage() {
  if (await currentUser()) redirect(HOME);
  const { settings } = await getHub();
  if (settings.AUTH_OIDC_ONLY) redirect("/sign-in");
  if (settings.SIGN_UP === "closed") {
    const description = "You need an invitation to join this hub. Ask an admin of your team for one.";
    return <EntryCard title="Sign-up is closed" description={description} footer={signIn} />;
  }
  return (
    <EntryCard
      title="Create an account"
      description="This also creates a team, which you can invite others to."
      footer={signIn}
    >
      <ProviderButtons links={providerLinks(settings, HOME)} />
      <Form action={createAccount}>
        <EmailInput autoFocus />
        <NewPasswordInput />
        <Input name="teamName" label="Team name" optional autoComplete="organization" />
        <Submit size="lg" className="w-full">
          Create account
        </Submit>
      </Form>
    </EntryCard>
  );
}
