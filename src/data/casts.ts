/** What each cast wants, for its message. */
export const CAST_EXPECTS: Readonly<Record<string, string>> = {
  int: "a whole number in decimal digits, within ±(2^53 − 1)",
  number: "a finite decimal number",
  bool: "true/false, 1/0, yes/no or on/off",
  json: "JSON whose numbers are safe",
  list: "text",
};

function parseJson(text: string): unknown {
  const hasLongDigits = /\d{16}/.test(text.replace(/\\./g, "").replace(/"[^"]*"|\.\d+/g, ""));
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch {
    return undefined;
  }
  // Not recursive: the nesting has not been checked yet.
  for (const pending = [parsed]; pending.length;) {
    const value = pending.pop();
    if (typeof value === "number" && !(Math.abs(value) <= (hasLongDigits ? 2 ** 53 - 1 : Number.MAX_VALUE))) {
      return undefined;
    }
    if (typeof value === "object" && value) for (const inner of Object.values(value)) pending.push(inner);
  }
  return parsed;
}

/** The result of a cast, or `undefined` if it cannot read the text. */
export function cast(name: string, untrimmed: string): unknown {
  const text = untrimmed.trim();
  if (name === "json") return parseJson(text);
  if (name === "list") return text ? text.split(",").map((item) => item.trim()) : [];
  if (name === "bool")
    return /^(?:true|1|yes|on)$/i.test(text) || (/^(?:false|0|no|off)$/i.test(text) ? false : undefined);
  const number = Number(text) + 0;
  if (/^[+-]?\d+$/.test(text)) return Number.isSafeInteger(number) ? number : undefined;
  const decimal = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
  return name === "number" && decimal.test(text) && Number.isFinite(number) ? number : undefined;
}
