import Link from "next/link";
import { redirect } from "next/navigation";
import { EntryCard } from "@/components/account/entry-card";
import { EmailInput, PasswordInput } from "@/components/account/inputs";
import { ProviderButtons, SignInProblem } from "@/components/account/sign-in";
import { Form, Submit } from "@/components/ui/form";
import { providerLinks } from "@/lib/auth/providers";
import { returnPath } from "@/lib/auth/return-path";
import { currentUser } from "@/lib/auth/session";
import { queryValue, type SearchParams } from "@/lib/http/page";
import { getHub } from "@/lib/hub/current";
import { signIn } from "../actions";

export const metadata = { title: "Sign in" };

export default async function SignInPage({ searchParams }: { searchParams: Promise<SearchParams> }) {
  const query = await searchParams;
  const next = returnPath(queryValue(query, "next"));
  if (await currentUser()) redirect(next);
  const { settings } = await getHub();
  const error = queryValue(query, "error");
  const signUp = settings.SIGN_UP === "open" && (
    <>
      New here?{" "}
      <Link href="/sign-up" className="link">
        Create an account
      </Link>
    </>
  );
  return (
    <EntryCard title="Sign in" footer={signUp}>
      {error && <SignInProblem error={error} />}
      <ProviderButtons links={providerLinks(settings, next)} />
      <Form action={signIn}>
        <input type="hidden" name="next" value={next} />
        <EmailInput autoFocus />
        <PasswordInput />
        <Submit size="lg" className="w-full">
          Sign in
        </Submit>
      </Form>
      <p className="text-center">
        <Link href="/reset-password" className="link">
          Forgot your password?
        </Link>
      </p>
    </EntryCard>
  );
}
