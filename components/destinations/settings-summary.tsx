import { Code } from "@/components/ui/code-block";
import { Detail, Details } from "@/components/ui/details";
import { plural } from "@/components/ui/format";
import { Time } from "@/components/ui/time";
import { kindOf } from "@/lib/services/destinations/kinds";
import type { DestinationView } from "@/lib/services/destinations/view";
import { AUTH_NAMES, methodInWords } from "./form-values";
import { scheduleInWords, secondsInWords } from "./schedule";

export function SettingsSummary({ destination }: { destination: DestinationView }) {
  const { id, type, fields, auth, headerNames, retrySchedule, timeoutSeconds, maxConcurrency, rateLimit } = destination;
  const { method, appendPath, clientCertificate } = destination;
  return (
    <Details>
      {kindOf(type).fields.map(({ name, label, secret }) => (
        <Detail key={name} label={label}>
          {secret ? "Saved, and not shown" : (fields[name] ?? "Default")}
        </Detail>
      ))}
      {method && <Detail label="Method">{methodInWords(method)}</Detail>}
      {appendPath && <Detail label="Path and query">Appended from the vendor&apos;s request</Detail>}
      {auth && <Detail label="Authentication">{AUTH_NAMES[auth.type]}</Detail>}
      {auth?.tokenUrl && <Detail label="Token URL">{auth.tokenUrl}</Detail>}
      {auth?.clientId && <Detail label="Client ID">{auth.clientId}</Detail>}
      {clientCertificate && (
        <Detail label="Client certificate">
          {clientCertificate.subject}, valid until <Time value={clientCertificate.expiresAt} exact />
        </Detail>
      )}
      {headerNames.length > 0 && <Detail label="Custom headers">{headerNames.join(", ")}</Detail>}
      <Detail label="Retries">{scheduleInWords(retrySchedule)}</Detail>
      <Detail label="Timeout">{secondsInWords(timeoutSeconds)}</Detail>
      <Detail label="Order">
        {destination.ordered ? "In order, one at a time" : `Any order, up to ${maxConcurrency} at once`}
      </Detail>
      <Detail label="Rate limit">
        {rateLimit ? `${plural(rateLimit.count, "attempt")} in ${secondsInWords(rateLimit.seconds)}` : "None"}
      </Detail>
      <Detail label="Alerts">{destination.receivesAlerts ? "Sent here" : "Not sent here"}</Detail>
      <Detail label="Id">
        <Code>{id}</Code>
      </Detail>
    </Details>
  );
}
