/** Statuses that a retry alone is unlikely to change, with what to change in the destination's settings. */
const SETTINGS_ADVICE: [statuses: number[], advice: string][] = [
  [
    [401, 403],
    "The destination refuses the credentials or the signature. Check its authentication and its signing secret.",
  ],
  [[404, 405, 410], "The destination has nothing at this URL for this method. Check the URL."],
  [
    [301, 302, 303, 307, 308],
    "The destination redirects, and redirects are not followed. Use the URL that it redirects to.",
  ],
  [[429], "The destination asks for fewer requests. Set a rate limit, or lower the concurrency."],
];

/**
 * Says what to do about a destination that failed with this status, or with null for no response. `inSettings` is true
 * if the fix is in the destination's settings.
 */
export function adviceFor(status: number | null): { advice: string; inSettings: boolean } {
  const ofSettings = SETTINGS_ADVICE.find(([statuses]) => status !== null && statuses.includes(status));
  if (ofSettings) return { advice: ofSettings[1], inSettings: true };
  let advice = "The destination refuses what it is sent. Change the receiver or the route's format, then send again.";
  if (status === null) advice = "Check that the destination is running and can be reached, then send again.";
  else if (status >= 500) advice = "The fault is at the destination. Send again once it works.";
  return { advice, inSettings: false };
}
