import { readFileSync } from "node:fs";

/** The code blocks of one language in a Markdown file, in order. */
export const blocksOf = (file: string, language: string): string[] =>
  [...readFileSync(file, "utf8").matchAll(/^ *```(\w*)\n(.*?)^ *```/gms)]
    .filter(([, name]) => name === language)
    .map(([, , code]) => code);
