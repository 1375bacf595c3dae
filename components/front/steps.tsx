import { Database, History, Send, ShieldCheck } from "lucide-react";

const STEPS = [
  {
    icon: ShieldCheck,
    title: "Verify",
    text: "Each request is checked the way its vendor signs it. One that fails is kept with the reason, and never forwarded.",
  },
  {
    icon: Database,
    title: "Store",
    text: "The event is saved byte for byte before the vendor gets a response. Duplicates are recognised and dropped.",
  },
  {
    icon: Send,
    title: "Forward",
    text: "It goes to your endpoints, chat channels or mailboxes, and is tried again for days while they are down.",
  },
  {
    icon: History,
    title: "Find and resend",
    text: "Search by tracking number or order id, read every attempt and its response, and send anything again.",
  },
];

export function Steps() {
  return (
    <ol aria-label="How it works" className="grid gap-4 sm:grid-cols-2 lg:grid-cols-4">
      {STEPS.map(({ icon: Icon, title, text }) => (
        <li key={title} className="rounded-lg border bg-surface p-4 shadow-card">
          <h2 className="flex items-center gap-2 font-semibold">
            <Icon aria-hidden className="size-4 text-accent" /> {title}
          </h2>
          <p className="mt-1.5 text-muted">{text}</p>
        </li>
      ))}
    </ol>
  );
}
