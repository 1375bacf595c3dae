"use client";

import { ChevronLeft, ChevronRight, Download } from "lucide-react";
import { useEffect, useMemo, useState } from "react";
import { Button, buttonClass } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { CopyButton } from "@/components/ui/copy";
import { formatBytes, formatCount } from "@/components/ui/format";
import { Notice } from "@/components/ui/notice";
import { KIB } from "@/lib/base/limits";
import { Payload } from "@/lib/base/payload";
import { fromBase64, hexDump } from "./bytes";
import { outline } from "./json-outline";
import { JsonTree } from "./json-tree";

/** How much of a body each view renders at a time. Rendering a large body all at once would freeze the page. */
const PART = { Raw: 64 * KIB, Hex: 8 * KIB };

type View = "JSON" | "Fields" | "Raw" | "Hex";

interface Props {
  /** The URL from which the body is downloaded. */
  url: string;
  size: number;
  contentType: string;
  /** The body itself, if it is small enough to be sent with the page. Otherwise it is fetched from `url`. */
  base64?: string;
}

/** A JSON body is shown as it was written. XML and forms are shown as the fields that filters and transforms see. */
function treeOf(payload: Payload) {
  const root = outline(payload.text);
  if (root) return { view: "JSON", text: payload.text, root } as const;
  const text = JSON.stringify(payload.fields) ?? "";
  const fieldsRoot = outline(text);
  return fieldsRoot ? ({ view: "Fields", text, root: fieldsRoot } as const) : undefined;
}

function useBody({ url, base64, contentType }: Props) {
  const [fetched, setFetched] = useState<Uint8Array | "failed">();
  useEffect(() => {
    if (base64 !== undefined) return;
    const stop = new AbortController();
    fetch(url, { signal: stop.signal })
      .then(async (response) => setFetched(response.ok ? new Uint8Array(await response.arrayBuffer()) : "failed"))
      .catch(() => stop.signal.aborted || setFetched("failed"));
    return () => stop.abort();
  }, [url, base64]);
  return useMemo(() => {
    const bytes = base64 === undefined ? fetched : fromBase64(base64);
    if (!(bytes instanceof Uint8Array)) return bytes;
    const payload = new Payload(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), contentType);
    return { bytes, text: payload.text, tree: treeOf(payload), binary: /[\0\ufffd]/.test(payload.text.slice(0, KIB)) };
  }, [base64, fetched, contentType]);
}

function Parts({ part, parts, onChange }: { part: number; parts: number; onChange(part: number): void }) {
  return (
    <div className="flex items-center justify-end gap-2 border-t px-4 py-2 text-xs text-muted">
      <span role="status">
        Part {formatCount(part + 1)} of {formatCount(parts)}
      </span>
      <Button size="sm" aria-label="Previous part" onClick={() => onChange((part + parts - 1) % parts)}>
        <ChevronLeft aria-hidden />
      </Button>
      <Button size="sm" aria-label="Next part" onClick={() => onChange((part + 1) % parts)}>
        <ChevronRight aria-hidden />
      </Button>
    </div>
  );
}

/** Moves an offset forward by one if cutting there would split a surrogate pair. */
const characterBoundary = (text: string, at: number): number => (/[\udc00-\udfff]/.test(text[at] ?? "") ? at + 1 : at);

export function BodyViewer(props: Props) {
  const body = useBody(props);
  const [chosen, choose] = useState<{ view?: View; part: number }>({ part: 0 });
  if (props.size === 0) return <Card title="Body" description="The request had no body." />;

  const download = (
    <a href={props.url} download className={buttonClass({ size: "sm" })}>
      <Download aria-hidden /> Download
    </a>
  );
  if (typeof body !== "object") {
    return (
      <Card title="Body" actions={download}>
        <Notice tone={body ? "bad" : "neutral"} role="status">
          {body ? "The body could not be fetched. Reload the page." : `Fetching ${formatBytes(props.size)}…`}
        </Notice>
      </Card>
    );
  }

  const { bytes, text, tree, binary } = body;
  const { part, view = tree?.view ?? (binary ? "Hex" : "Raw") } = chosen;
  const step = view === "Raw" || view === "Hex" ? PART[view] : 0;
  const parts = step && Math.ceil((view === "Hex" ? bytes : text).length / step);
  const start = part * step;
  const end = start + step;
  const actions = (
    <>
      <div role="group" aria-label="View" className="flex gap-1">
        {([...(tree ? [tree.view] : []), "Raw", "Hex"] as const).map((name) => (
          <Button
            key={name}
            size="sm"
            variant="ghost"
            aria-pressed={name === view}
            className="aria-pressed:bg-accent-soft aria-pressed:text-accent"
            onClick={() => choose({ view: name, part: 0 })}
          >
            {name}
          </Button>
        ))}
      </div>
      {!binary && <CopyButton value={text} label="Copy the body" />}
      {download}
    </>
  );
  return (
    <Card title="Body" actions={actions} flush>
      <div
        key={`${view} ${part}`}
        role="group"
        aria-label={`Body as ${view}`}
        tabIndex={0}
        className="max-h-[44rem] overflow-auto p-4 font-mono text-xs/5 -outline-offset-2"
      >
        {view === tree?.view && <JsonTree text={tree.text} root={tree.root} />}
        {view === "Raw" && (
          <pre className="break-all whitespace-pre-wrap">
            {text.slice(characterBoundary(text, start), characterBoundary(text, end))}
          </pre>
        )}
        {view === "Hex" && <pre>{hexDump(bytes, start, end)}</pre>}
      </div>
      {parts > 1 && <Parts part={part} parts={parts} onChange={(part) => choose({ view, part })} />}
    </Card>
  );
}
