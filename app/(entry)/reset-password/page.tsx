import Link from "next/link";
import { redirect } from "next/navigation";
import { EntryCard } from "@/components/account/entry-card";
import { ResetForm } from "@/components/account/reset-form";
import { CodeBlock } from "@/components/ui/code-block";
import { getHub } from "@/lib/hub/current";
import { askForReset } from "../actions";

export const metadata = { title: "Reset your password" };

export default async function RequestResetPage() {
  const { mailer, settings } = await getHub();
  if (settings.AUTH_OIDC_ONLY) redirect("/sign-in");
  const description = mailer
    ? "We will email you a link where you can choose a new password."
    : "This hub cannot send email. Ask its operator to run this command, which prints a password reset link.";
  const back = (
    <Link href="/sign-in" className="link">
      Back to sign-in
    </Link>
  );
  return (
    <EntryCard title="Reset your password" description={description} footer={back}>
      {mailer ? (
        <ResetForm action={askForReset} />
      ) : (
        <CodeBlock label="Command" wrap code="hookyard admin reset-password --email you@example.com" />
      )}
    </EntryCard>
  );
}
