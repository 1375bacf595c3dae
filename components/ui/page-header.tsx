import { ChevronRight } from "lucide-react";
import Link from "next/link";
import type { ReactNode } from "react";

interface PageHeaderProps {
  title: ReactNode;
  /** The pages above this one. */
  breadcrumbs?: { label: string; href: string }[];
  /** Shown beside the title, for example a status. */
  badge?: ReactNode;
  description?: ReactNode;
  actions?: ReactNode;
}

/** The page's header, with its only `h1`. It needs no margin, because the layout spaces a page's top-level children. */
export function PageHeader({ title, breadcrumbs, badge, description, actions }: PageHeaderProps) {
  return (
    <header className="flex flex-wrap items-end justify-between gap-x-6 gap-y-3">
      <div className="min-w-0 flex-[1_1_16rem]">
        {breadcrumbs && (
          <nav aria-label="Breadcrumbs" className="mb-1">
            <ol className="flex flex-wrap items-center gap-1 text-muted">
              {breadcrumbs.map(({ label, href }) => (
                <li key={href} className="flex min-w-0 items-center gap-1">
                  <Link href={href} className="truncate py-0.5 hover:text-ink hover:underline">
                    {label}
                  </Link>
                  <ChevronRight aria-hidden className="size-3.5 shrink-0" />
                </li>
              ))}
            </ol>
          </nav>
        )}
        <div className="flex flex-wrap items-center gap-x-3 gap-y-1">
          <h1 className="min-w-0 text-xl/8 font-semibold tracking-tight wrap-anywhere">{title}</h1>
          {badge}
        </div>
        {description && <div className="mt-0.5 max-w-3xl wrap-anywhere text-muted">{description}</div>}
      </div>
      {actions && <div className="flex flex-wrap items-center gap-2">{actions}</div>}
    </header>
  );
}
