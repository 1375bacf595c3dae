import type { ComponentProps } from "react";
import { Input } from "@/components/ui/field";
import { MIN_PASSWORD_LENGTH } from "@/lib/base/limits";

type Props = Partial<ComponentProps<typeof Input>>;

export function EmailInput(props: Props) {
  return <Input name="email" label="Email" type="email" autoComplete="username" required {...props} />;
}

export function PasswordInput(props: Props) {
  return <Input name="password" label="Password" type="password" autoComplete="current-password" required {...props} />;
}

export function NewPasswordInput(props: Props) {
  return <PasswordInput autoComplete="new-password" hint={`At least ${MIN_PASSWORD_LENGTH} characters.`} {...props} />;
}

export function CodeInput(props: Props) {
  const hint = "The six digits in your authenticator app, or one of your recovery codes.";
  return <Input name="code" label="Code" autoComplete="one-time-code" spellCheck={false} mono hint={hint} {...props} />;
}

/**
 * A hidden input that tells a password manager which account the password is for. It has no name, so it is not
 * submitted.
 */
export function KnownEmail({ email }: { email: string }) {
  return <input hidden readOnly autoComplete="username" value={email} />;
}
