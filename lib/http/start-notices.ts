import { misspeltSettings } from "@/lib/base/misspelt-settings";
import type { Settings } from "@/lib/base/settings";
import { externalHome } from "@/lib/installation/embedded/home";

/** Returns a warning for each combination of settings that is valid, but unsafe or incomplete. */
export function settingWarnings(settings: Settings): string[] {
  const notices = [];
  if (settings.ALLOW_PRIVATE_DESTINATIONS.length > 0 && settings.SIGN_UP === "open") {
    notices.push(
      `Warning: sign-up is open, so ALLOW_PRIVATE_DESTINATIONS lets anyone who can reach this hub send requests to ${settings.ALLOW_PRIVATE_DESTINATIONS.join(", ")}. Set SIGN_UP=closed once your team has an account.`,
    );
  }
  if (settings.engine === "inngest" && !settings.INNGEST_DEV && !settings.INNGEST_SIGNING_KEY) {
    notices.push("Warning: INNGEST_SIGNING_KEY is not set, so events are stored but Inngest cannot forward them.");
  }
  return notices;
}

/** Returns the notices and warnings to show the operator each time a hub starts. */
export function startNotices(settings: Settings): string[] {
  const home = settings.DATABASE_URL ? undefined : externalHome(settings.DATA_DIR);
  return [
    ...(home ? [`The database is in ${home}, because PostgreSQL's user cannot enter ${settings.DATA_DIR}.`] : []),
    ...misspeltSettings(process.env),
    ...settingWarnings(settings),
  ];
}
