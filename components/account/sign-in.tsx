import { buttonClass } from "@/components/ui/button";
import { Notice } from "@/components/ui/notice";

/** `alone` says that no form follows the buttons. */
export function ProviderButtons({ links, alone }: { links: { name: string; href: string }[]; alone?: boolean }) {
  if (links.length === 0) return null;
  return (
    <div className="space-y-2">
      {links.map(({ name, href }) => (
        <a key={name} href={href} className={buttonClass({ size: "lg", className: "w-full" })}>
          Continue with {name}
        </a>
      ))}
      {!alone && (
        <p className="flex items-center gap-3 pt-3 text-xs text-muted before:flex-1 before:border-t before:border-line after:flex-1 after:border-t after:border-line">
          or
        </p>
      )}
    </div>
  );
}

/**
 * The messages by error code. The URL carries only the code, so that a crafted link cannot put its own text on the
 * page.
 */
const PROBLEMS = new Map([
  ["address_unverified", "That provider has not verified your address. Verify it there, then try again."],
  [
    "account_unverified",
    "An account with that email address exists, but the address was never confirmed, so it cannot be linked to this sign-in provider. Sign in with your password and confirm the address under Account. If you did not create that account, reset its password to take the address back.",
  ],
  ["sign_up_closed", "Sign-up is closed on this hub. Ask an admin of your team for an invitation."],
  ["link_spent", "That sign-in link has been used or has expired."],
]);

export function SignInProblem({ error }: { error: string }) {
  return (
    <Notice tone="bad" role="alert">
      {PROBLEMS.get(error) ?? "That sign-in did not work. Try again."}
    </Notice>
  );
}
