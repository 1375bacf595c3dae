import { distance } from "fastest-levenshtein";
import { SETTING_NAMES, type Environment } from "./settings";

/** Libraries read the last two. Misspelt, they would send messages to Inngest Cloud, or leave tracing off. */
const NAMES = [...SETTING_NAMES, "INNGEST_BASE_URL", "OTEL_EXPORTER_OTLP_ENDPOINT"];

/** Case and separators are the commonest slips, as in `signup` for SIGN_UP. */
const lettersOf = (name: string): string => name.toUpperCase().replace(/[^A-Z0-9]/g, "");

const sortedLetters = (letters: string): string => [...letters].sort().join("");

function isNearly(given: string, setting: string): boolean {
  const typed = lettersOf(given).replace(/^HOOKYARD/, "");
  const letters = lettersOf(setting);
  const apart = distance(typed, letters);
  // Two swapped letters are two edits apart.
  if (apart <= 2 && sortedLetters(typed) === sortedLetters(letters)) return true;
  // Other programs' variables are one edit from a short name, as POST is from PORT.
  return apart <= (letters.length < 5 ? 0 : letters.length < 12 ? 1 : 2);
}

/** Returns a warning for each variable whose name is nearly that of a setting which is not set. */
export function misspeltSettings(env: Environment): string[] {
  const unset = NAMES.filter((name) => !env[name]?.trim());
  return Object.keys(env).flatMap((given) => {
    const meant = env[given] && !NAMES.includes(given) && unset.find((name) => isNearly(given, name));
    return meant ? `Warning: ${given} is not a setting of Hookyard, and has no effect. Did you mean ${meant}?` : [];
  });
}
