import { DEFAULT_SCALAR_STYLE_RULES, dump, SCALAR_STYLE, type ScalarLayout } from "js-yaml";
import { isPlainObject } from "../data/plain.js";

// js-yaml's patterns overflow the stack on a string of some megabytes, so it is given a stand-in for each long one.
const LONG = 100_000;

/** Readers take more for a number, date or symbol than the specifications do: `2001-1-1`, `e3`, `1,000`, `:a`. */
function quoteLookalikes(layout: ScalarLayout): void {
  const { tag, value } = layout.node;
  if (tag.endsWith("str") && /^(?:[-+._]*\d[\d\s:.,_+\-etz]*|[-+]?[._]*e[-+]?\d+|[-+]?[._]+|:.*)$/i.test(value)) {
    layout.style = SCALAR_STYLE.DOUBLE_QUOTED;
  }
}

function doubleQuoted(text: string): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(text).replace(/[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g, escaped);
}

export function emitYaml(data: unknown): string {
  const scalarStyleRules = [quoteLookalikes, ...Object.values(DEFAULT_SCALAR_STYLE_RULES)];
  // No string that is left is long enough to hold the mark.
  const mark = "L".padEnd(LONG, "x");
  const long: string[] = [];
  const shortened = (value: unknown): unknown => {
    if (typeof value === "string") return value.length < LONG ? value : `${mark}${long.push(value) - 1}`;
    if (Array.isArray(value)) return value.map(shortened);
    return isPlainObject(value) ? Object.fromEntries(Object.entries(value).map((pair) => pair.map(shortened))) : value;
  };
  const text = dump(shortened(data), { noRefs: true, lineWidth: -1, quoteStyle: "double", scalarStyleRules });
  const restored = (piece: string): string => piece.replace(/^\d+/, (index) => doubleQuoted(long[Number(index)]!));
  return text
    .split(mark)
    .map((piece, index) => (index ? restored(piece) : piece))
    .join("");
}
