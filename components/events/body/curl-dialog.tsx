"use client";

import { Terminal } from "lucide-react";
import { useState } from "react";
import { Button } from "@/components/ui/button";
import { Code, CodeBlock } from "@/components/ui/code-block";
import { CopyButton } from "@/components/ui/copy";
import { Dialog, DialogClose } from "@/components/ui/dialog";
import { Input } from "@/components/ui/field";
import { Notice } from "@/components/ui/notice";
import type { EventDetail } from "@/lib/services/events/view";
import { fromBase64 } from "./bytes";
import { curlCommand } from "./curl";

interface Props {
  event: Pick<EventDetail, "id" | "method" | "headers" | "hiddenHeaders">;
  /** The body. Undefined when it is too long to paste into a terminal. */
  base64?: string;
}

function Command({ event, base64, url }: Props & { url: string }) {
  const file = `${event.id}.body`;
  const command = curlCommand(url, event.headers, base64 === undefined ? { file } : fromBase64(base64), event.method);
  return (
    <>
      <CodeBlock code={command} label="curl command" copy={false} className="[&>pre]:max-h-56" />
      {base64 === undefined && (
        <Notice>
          The body is too long to paste. Download it, and run the command in the folder that contains{" "}
          <Code>{file}</Code>.
        </Notice>
      )}
      {event.hiddenHeaders.length > 0 && (
        <p className="text-xs wrap-anywhere text-muted">
          These headers are omitted because they hold credentials: {event.hiddenHeaders.join(", ")}.
        </p>
      )}
      <div className="flex justify-end gap-2">
        <DialogClose>Close</DialogClose>
        <CopyButton variant="primary" value={command}>
          Copy
        </CopyButton>
      </div>
    </>
  );
}

export function CurlDialog(props: Props) {
  const [url, setUrl] = useState("http://localhost:8080/webhooks");
  return (
    <Dialog
      trigger={
        <Button>
          <Terminal aria-hidden /> Copy as curl
        </Button>
      }
      title="Copy as curl"
      description="The vendor's request, byte for byte, to run in sh, bash or zsh."
    >
      <Input label="Post to" mono value={url} onChange={(event) => setUrl(event.target.value)} />
      <Command {...props} url={url} />
    </Dialog>
  );
}
