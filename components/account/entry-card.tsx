import type { ReactNode } from "react";

interface Props {
  title: string;
  description?: string;
  footer?: ReactNode;
  children?: ReactNode;
}

/** The card that holds the content of the sign-in, sign-up, invitation and similar pages. */
export function EntryCard({ title, description, footer, children }: Props) {
  return (
    <div className="sm:pt-10">
      <div className="space-y-5 rounded-xl border bg-surface p-6 shadow-card sm:p-8">
        <div className="wrap-anywhere">
          <h1 className="text-xl font-semibold tracking-tight">{title}</h1>
          {description && <p className="mt-1 text-muted">{description}</p>}
        </div>
        {children}
      </div>
      {footer && <p className="mt-5 text-center text-muted">{footer}</p>}
    </div>
  );
}
