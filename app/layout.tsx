import type { Metadata } from "next";
import { connection } from "next/server";
import type { ReactNode } from "react";
import { TimeProvider } from "@/components/ui/time";
import { Toaster } from "@/components/ui/toast";
import { systemClock } from "@/lib/base/clock";
import "./globals.css";

export const metadata: Metadata = {
  title: { default: "Hookyard", template: "%s · Hookyard" },
  description: "A webhook hub that verifies each vendor's requests, stores them, and forwards them until they arrive.",
  icons: { icon: { url: "/icon.svg", type: "image/svg+xml" } },
};

/** No page is prerendered: its scripts need the request's CSP nonce, and there is no database at build time. */
export const dynamic = "force-dynamic";

export default async function RootLayout({ children }: { children: ReactNode }) {
  await connection();
  return (
    <html lang="en">
      <body>
        <a
          href="#main"
          className="fixed top-2 left-2 z-50 -translate-y-16 rounded-md bg-accent px-3 py-2 font-medium text-on-accent focus:translate-y-0"
        >
          Skip to content
        </a>
        <TimeProvider now={systemClock().getTime()}>{children}</TimeProvider>
        <Toaster />
      </body>
    </html>
  );
}
