import { Code } from "@/components/ui/code-block";
import { Notice } from "@/components/ui/notice";
import type { Unreachable } from "@/lib/services/connections/reachability";

const WHY: Record<Unreachable, [title: string, reason: string]> = {
  loopback: ["A vendor cannot reach this URL", "It points at this machine only."],
  private: ["A vendor cannot reach this URL", "It points into a private network."],
  not_https: ["This URL is not HTTPS", "Most vendors require HTTPS, and payloads would be sent unencrypted."],
};

export function ReachWarning({ why, port }: { why: Unreachable; port: number }) {
  const [title, reason] = WHY[why];
  return (
    <Notice tone="warn" title={title}>
      <p>{reason} Test events still work.</p>
      <details className="mt-1">
        <summary className="font-medium">How to get a public HTTPS address</summary>
        <ol className="mt-1 list-decimal space-y-1 pl-5">
          <li>
            Put a reverse proxy with a certificate in front of Hookyard or, to try things out, a tunnel:{" "}
            <Code>{`cloudflared tunnel --url http://127.0.0.1:${port}`}</Code>
          </li>
          <li>
            Start Hookyard again with that address: <Code>APP_URL=https://hooks.example.com npm start</Code>
          </li>
          <li>
            Open the dashboard there and copy the URL again. <Code>docs/public-address.md</Code> has the details.
          </li>
        </ol>
      </details>
    </Notice>
  );
}
