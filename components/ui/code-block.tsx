import { classes } from "./styles";
import { CopyButton } from "./copy";

interface Props {
  code: string;
  /** Names the content, such as "Response body", for screen readers and for the copy button. */
  label: string;
  /** Breaks long lines, which otherwise scroll. */
  wrap?: boolean;
  copy?: boolean;
  className?: string;
}

export function CodeBlock({ code, label, wrap, copy = true, className }: Props) {
  return (
    <div className={classes("relative min-w-0 rounded-md border bg-sunken text-ink", className)}>
      <pre
        role="group"
        aria-label={label}
        tabIndex={0}
        className={classes(
          "max-h-[32rem] overflow-auto rounded-md p-3 font-mono text-xs/5",
          copy && "pr-11",
          wrap && "wrap-anywhere whitespace-pre-wrap",
        )}
      >
        {code}
      </pre>
      {copy && (
        <div className="absolute top-2 right-2 rounded-md bg-sunken">
          <CopyButton value={code} label={`Copy: ${label}`} />
        </div>
      )}
    </div>
  );
}

/** A name, id or path inside a sentence or a cell. */
export function Code({ children }: { children: string }) {
  return <code className="rounded bg-sunken px-1 py-px font-mono wrap-anywhere text-ink">{children}</code>;
}

/**
 * Renders plain text in which backticks mark code. Providers' descriptions and rejections' hints are written that way.
 */
export function Prose({ children }: { children: string }) {
  return children.split(/`([^`]+)`/).map((part, index) => (index % 2 ? <Code key={index}>{part}</Code> : part));
}
