import type { KeyPath } from "../ir/path.js";
import { flatten, refuseVariable } from "./flatten.js";

/**
 * A value as `dotenv` reads it back, or `undefined` if there is no such spelling.
 * It has no escape for a quote or a backslash, so the work is to find a quoting that the text does not use.
 */
export function dotenvValue(text: string): string | undefined {
  if (/^[\w.,:/@%+=-]*$/.test(text)) return text;
  const isOneLine = !/[#\n\r\u2028\u2029]/.test(text);
  const canBeBare = isOneLine && text === text.trim() && !/^['"`]/.test(text);
  // A closing quote after a backslash may be taken for an escaped one, and the value would run into the next lines.
  if (text.endsWith("\\")) return canBeBare ? text : undefined;
  if (!/['\r]/.test(text)) return `'${text}'`;
  if (!/"|\\[nr]/.test(text)) return `"${text.replaceAll("\n", "\\n").replaceAll("\r", "\\r")}"`;
  if (!/[`\r]/.test(text)) return `\`${text}\``;
  // On one line with no comment, only the outer quotes are taken off.
  return isOneLine ? `'${text}'` : undefined;
}

export function emitEnv(data: unknown, key: KeyPath): string {
  const lines = flatten(data, key).map((variable) => {
    const value =
      dotenvValue(variable.value) ??
      refuseVariable(
        variable.key,
        "a .env file has no quoting for its mix of quotes, backslashes, `#` and line breaks",
        "use --format shell or json, which can carry it",
      );
    return `${variable.name}=${value}\n`;
  });
  return lines.join("");
}
