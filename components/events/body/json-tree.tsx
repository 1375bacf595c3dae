import { ChevronRight } from "lucide-react";
import { createContext, use, useMemo, useState } from "react";
import { classes } from "@/components/ui/styles";
import { formatCount } from "@/components/ui/format";
import { firstOpen, isBranch, MEMBERS_AT_ONCE, membersOf, type Member, type Span } from "./json-outline";

const Source = createContext({ text: "", open: new Set<number>() });

const FIRST_CHARACTERS = 500;
const MORE_CHARACTERS = 20_000;

const quietButton = "rounded px-1 font-sans text-accent hover:underline";

/**
 * Shows a key or value exactly as it was sent, including escapes. `bdi` stops a right-to-left mark inside it from
 * reversing the rest of the row.
 */
function Literal({ span, className }: { span: Span; className: string }) {
  const { text } = use(Source);
  const [visibleLength, setVisibleLength] = useState(FIRST_CHARACTERS);
  const left = span.end - span.start - visibleLength;
  return (
    <>
      <bdi dir="ltr" className={className}>
        {text.slice(span.start, Math.min(span.end, span.start + visibleLength))}
      </bdi>
      {left > 0 && (
        <button type="button" className={quietButton} onClick={() => setVisibleLength(visibleLength + MORE_CHARACTERS)}>
          … {formatCount(left)} more characters
        </button>
      )}
    </>
  );
}

function Key({ span }: { span: Span | undefined }) {
  return (
    span && (
      <>
        <Literal span={span} className="text-ink" />:{" "}
      </>
    )
  );
}

function Members({ branch }: { branch: Span }) {
  const { text } = use(Source);
  const [limit, setLimit] = useState(MEMBERS_AT_ONCE);
  const { members, more } = useMemo(() => membersOf(text, branch, limit), [text, branch, limit]);
  return (
    <div className="-ml-2.5 border-l pl-6">
      {members.map((member, index) => (
        <Node key={member.start} member={member} comma={more || index < members.length - 1} />
      ))}
      {more && (
        <button type="button" className={quietButton} onClick={() => setLimit(limit + 5 * MEMBERS_AT_ONCE)}>
          Show more
        </button>
      )}
    </div>
  );
}

function Branch({ member, comma }: { member: Member; comma: boolean }) {
  const { text, open: openAtFirst } = use(Source);
  const [open, setOpen] = useState(openAtFirst.has(member.start));
  const { key, start, end } = member;
  const close = text[end - 1] + (comma ? "," : "");
  const name = key ? text.slice(key.start, Math.min(key.end, key.start + 80)) : text[start] === "[" ? "list" : "object";
  return (
    <div className="relative">
      <button
        type="button"
        aria-label={name}
        aria-expanded={open}
        onClick={() => setOpen(!open)}
        className="absolute top-0 -left-5 grid size-5 place-items-center rounded text-muted -outline-offset-2 hover:text-ink"
      >
        <ChevronRight aria-hidden className={classes("size-3.5", open && "rotate-90")} />
      </button>
      <Key span={key} />
      {text[start]}
      {open ? <Members branch={member} /> : " … "}
      {close}
    </div>
  );
}

function Node({ member, comma }: { member: Member; comma: boolean }) {
  const { text } = use(Source);
  if (isBranch(text, member)) return <Branch member={member} comma={comma} />;
  const first = text[member.start]!;
  const colour =
    first === '"' ? "text-good" : /[-\d]/.test(first) ? "text-info" : /[tfn]/.test(first) ? "text-warn" : "";
  return (
    <div>
      <Key span={member.key} />
      <Literal span={member} className={colour} />
      {comma && ","}
    </div>
  );
}

export function JsonTree({ text, root }: { text: string; root: Span }) {
  const source = useMemo(() => ({ text, open: firstOpen(text, root) }), [text, root]);
  return (
    <div className="pl-4 wrap-anywhere whitespace-pre-wrap text-muted">
      <Source value={source}>
        <Node member={root} comma={false} />
      </Source>
    </div>
  );
}
