import Link from "next/link";

/** The logo, as a link. The drawing is the same as public/icon.svg. */
export function Logo({ href = "/" }: { href?: string }) {
  return (
    <Link href={href} className="inline-flex items-center gap-2 text-base font-semibold tracking-tight">
      <svg aria-hidden viewBox="0 0 32 32" className="size-6 shrink-0">
        <rect width="32" height="32" rx="8" className="fill-accent" />
        <g fill="none" strokeWidth="2.6" strokeLinecap="round" strokeLinejoin="round" className="stroke-on-accent">
          <circle cx="20.5" cy="8.5" r="2.2" />
          <path d="M20.5 11v9a5.5 5.5 0 0 1-11 0v-4l3 2.5" />
        </g>
      </svg>
      Hookyard
    </Link>
  );
}
