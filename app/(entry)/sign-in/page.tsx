import Link from "next/link";
import { redirect } from "next/navigation";
import { EntryCard } from "@/components/account/entry-card";
import { CodeInput, EmailInput, PasswordInput } from "@/components/account/inputs";
import { ProviderButtons, SignInProblem } from "@/components/account/sign-in";
import { ActionButton } from "@/components/ui/action-button";
import { Form, Submit } from "@/components/ui/form";
import { Notice } from "@/components/ui/notice";
import { providerLinks } from "@/lib/auth/providers";
import { returnPath } from "@/lib/auth/return-path";
import { currentUser, pendingEmail } from "@/lib/auth/session";
import { queryValue, type SearchParams } from "@/lib/http/page";
import { getHub } from "@/lib/hub/current";
import { enterCode, signIn, signOut } from "../actions";

export const metadata = { title: "Sign in" };

function SecondStep({ email, next }: { email: string; next: string }) {
  return (
    <EntryCard
      title="Enter your code"
      description={`${email} has a second factor.`}
      footer="If you have lost both your app and your recovery codes, ask the hub's operator to clear them."
    >
      <Form action={enterCode}>
        <input type="hidden" name="next" value={next} />
        <CodeInput autoFocus />
        <Submit size="lg" className="w-full">
          Continue
        </Submit>
      </Form>
      <ActionButton size="lg" className="w-full" action={signOut.bind(null, undefined)}>
        Use another account
      </ActionButton>
    </EntryCard>
  );
}

export default async function SignInPage({ searchParams }: { searchParams: Promise<SearchParams> }) {
  const query = await searchParams;
  const next = returnPath(queryValue(query, "next"));
  if (await currentUser()) redirect(next);
  const pending = await pendingEmail();
  if (pending) return <SecondStep email={pending} next={next} />;
  const { settings } = await getHub();
  const error = queryValue(query, "error");
  if (settings.AUTH_OIDC_ONLY) {
    return (
      <EntryCard title="Sign in">
        {error && <SignInProblem error={error} />}
        {queryValue(query, "confirmed") && (
          <Notice tone="good">The address is yours. Sign in once more to finish.</Notice>
        )}
        <ProviderButtons alone links={providerLinks(settings, next)} />
      </EntryCard>
    );
  }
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
