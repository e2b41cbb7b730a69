import { looksSensitive } from "../data/sensitive.js";
import { lineStarts, locate, type Origin } from "../source/origin.js";

/** One line of source, and the part of it to underline. */
export interface Frame {
  readonly line: number;
  readonly text: string;
  readonly indent: number;
  readonly length: number;
}

const MAX_WIDTH = 120;
// Enough of a long line to find the key that a value belongs to.
const SCAN_WIDTH = 2000;
const PLACEHOLDER_OR_TEXT = /\$\{(?:[^{}:]|:(?!-))*(?:\}|:-)|@\w+\(|<<+|[^\s"'`;,()[\]{}]/g;

/** Blanks what may be a credential, one star for each character, so that columns still line up. */
function concealCredentials(text: string): string {
  let from = text.indexOf("@secret(");
  for (const match of text.matchAll(/(?<![\w-])([\w-]+)["']?\s*(?:[:|+-]?=|:)/g)) {
    const insidePlaceholder = text.lastIndexOf("${", match.index) > text.lastIndexOf("}", match.index);
    if (insidePlaceholder || !looksSensitive(match[1]!)) continue;
    const end = match.index + match[0].length;
    if (from < 0 || end < from) from = end;
    break;
  }
  const blank = (piece: string): string => (piece.length > 1 ? piece : "*");
  const shown = from < 0 ? text : text.slice(0, from) + text.slice(from).replace(PLACEHOLDER_OR_TEXT, blank);
  return shown.replace(/(:\/\/[^\s:/@]*:)([^\s/@$]+)@/g, (_all, user: string, password: string) => {
    return `${user}${"*".repeat(password.length)}@`;
  });
}

export function frame(at: Origin, conceal: readonly Origin[] = []): Frame | undefined {
  const whole = at.source.text;
  if (whole === undefined) return undefined;
  const { line } = locate(at);
  const starts = lineStarts(at.source);
  const first = Math.max(starts[line - 1]!, at.start - SCAN_WIDTH);
  let text = whole.slice(first, Math.min(starts[line] ?? Infinity, at.start + SCAN_WIDTH)).replace(/\r?\n?$/, "");
  text = concealCredentials(text);
  for (const secret of conceal) {
    const from = Math.max(0, secret.start - first);
    const to = Math.min(text.length, secret.end - first);
    if (secret.source === at.source && from < to) text = text.slice(0, from) + "*".repeat(to - from) + text.slice(to);
  }

  let indent = at.start - first;
  if (indent > MAX_WIDTH - 20) {
    text = `…${text.slice(indent - 40)}`;
    indent = 41;
  }
  if (text.length > MAX_WIDTH) text = `${text.slice(0, MAX_WIDTH)}…`;
  return { line, text, indent, length: Math.max(1, Math.min(at.end - at.start, text.length - indent)) };
}
