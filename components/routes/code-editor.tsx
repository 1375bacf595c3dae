"use client";

import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { javascript } from "@codemirror/lang-javascript";
import { bracketMatching, HighlightStyle, indentOnInput, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, setDiagnostics, type Diagnostic } from "@codemirror/lint";
import type { Text } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { useEffect, useEffectEvent, useRef } from "react";
import { nothingHasFocus } from "@/components/ui/keyboard";

// The colours are those of the palette, so the editor follows the light and dark schemes.
const color = (name: string) => `var(--color-${name})`;

const highlighting = HighlightStyle.define([
  { tag: tags.keyword, color: color("accent") },
  { tag: [tags.string, tags.regexp], color: color("good") },
  { tag: [tags.number, tags.bool, tags.null], color: color("warn") },
  { tag: tags.propertyName, color: color("info") },
  { tag: tags.comment, color: color("muted"), fontStyle: "italic" },
]);

const theme = EditorView.theme({
  "&": { maxHeight: "36rem" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "var(--font-mono)", lineHeight: "1.55" },
  "& .cm-content, & .cm-gutter": { minHeight: "11rem" },
  "& .cm-content": { caretColor: color("ink") },
  // When several lines are inserted over a selection, Chrome copies the replaced word's colour into a line's style.
  ".cm-line": { color: `${color("ink")} !important` },
  "& .cm-gutters": { backgroundColor: color("sunken"), color: color("muted"), border: "none" },
  "& .cm-tooltip": { backgroundColor: color("surface"), borderColor: color("control"), maxWidth: "32rem" },
  ".cm-lintRange-error": { backgroundColor: color("bad-soft") },
});

const extensions = [
  lineNumbers(),
  lintGutter(),
  history(),
  indentOnInput(),
  bracketMatching(),
  javascript(),
  syntaxHighlighting(highlighting),
  keymap.of([...defaultKeymap, ...historyKeymap, indentWithTab]),
  EditorView.lineWrapping,
  theme,
];

const lineAt = (doc: Text, lineNumber: number) => doc.line(Math.min(lineNumber, doc.lines));

function diagnosticAt(doc: Text, lineNumber: number, message: string): Diagnostic {
  const { from, to, text } = lineAt(doc, lineNumber);
  return { from: from + text.length - text.trimStart().length, to, severity: "error", message };
}

interface Props {
  label: string;
  /** The id of the element that describes the editor. */
  describedBy: string;
  value: string;
  onChange(value: string): void;
  /** A message to show at a line, counted from 1. */
  error?: { line?: number; message: string };
  /** Puts the cursor on the line of the first error that is shown, unless the user is in another field by then. */
  focusOnError?: boolean;
}

/** An editor for JavaScript. It is large, so import it only with `next/dynamic`. */
export function CodeEditor({ label, describedBy, value, onChange, error, focusOnError }: Props) {
  const parent = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView>(null);
  const report = useEffectEvent(onChange);
  const currentValue = useEffectEvent(() => value);

  useEffect(() => {
    const view = new EditorView({
      parent: parent.current!,
      doc: currentValue(),
      extensions: [
        extensions,
        EditorView.contentAttributes.of({ "aria-label": label, "aria-describedby": describedBy, tabindex: "0" }),
        EditorView.updateListener.of(({ docChanged, state, transactions }) => {
          if (docChanged && !transactions.every((change) => change.isUserEvent("reset"))) report(state.doc.toString());
        }),
      ],
    });
    editor.current = view;
    return () => view.destroy();
  }, [label, describedBy]);

  useEffect(() => {
    const view = editor.current!;
    // While the editor has the focus it is the source of `value`, which can be a keystroke behind.
    if (view.hasFocus || view.state.doc.eq(view.state.toText(value))) return;
    view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: value }, userEvent: "reset" });
  }, [value]);

  const { line, message } = error ?? {};
  useEffect(() => {
    const view = editor.current!;
    view.dispatch(setDiagnostics(view.state, line && message ? [diagnosticAt(view.state.doc, line, message)] : []));
  }, [line, message]);

  const hadError = useRef(false);
  useEffect(() => {
    if (!line || hadError.current) return;
    hadError.current = true;
    if (!focusOnError || !nothingHasFocus()) return;
    const view = editor.current!;
    const end = lineAt(view.state.doc, line).to;
    view.dispatch({ selection: { anchor: end }, effects: EditorView.scrollIntoView(end, { y: "center" }) });
    view.focus();
  }, [line, focusOnError]);

  return <div ref={parent} />;
}
