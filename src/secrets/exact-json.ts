// A number that JavaScript would write differently, such as a 20-digit account id, travels as a marked string.
const MARK = "\\u0000colony.number:";

/** Reads JSON so that `textOf` gives each number as it was written. `undefined` if the text is not JSON. */
export function parseExact(text: string): unknown {
  try {
    JSON.parse(text);
    return JSON.parse(
      text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g, (token) =>
        token[0] === '"' || String(+token) === token ? token : `"${MARK}${token}"`,
      ),
    );
  } catch {
    // The parser's message would quote the secret.
    return undefined;
  }
}

/** A string as it is, and anything else as JSON. */
export function textOf(value: unknown): string {
  if (typeof value === "bigint") return String(value);
  const json = JSON.stringify(value).replace(/"\\u0000colony\.number:([^"]+)"/g, "$1");
  return json[0] === '"' ? (JSON.parse(json) as string) : json;
}
