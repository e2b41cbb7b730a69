// What a hover may show. Values stay as they are written, so no variable is read and no secret is fetched.
import { MASK } from "../data/masks.js";
import { looksSensitive } from "../data/sensitive.js";
import type { KeyPath } from "../ir/path.js";
import { placeholdersIn, type Value } from "../ir/value.js";
import { isOnlyPlaceholders, writeParts, writeValue } from "../ir/write.js";
import { credentialForm } from "../analysis/credentials/texts.js";

const ASSIGNMENT = /(?<![\w-])([\w-]+)["']?\s*(?:[:|+-]?=|:)\s*(?!["']?\$\{)\S/g;

/** Any level can say that a value is a credential. Under `auth`, though, most values are none. */
function namesCredential(key: KeyPath): boolean {
  const names = key.filter((name, index) => name !== "auth" || index === key.length - 1);
  return names.some((name) => looksSensitive(name) || /^(?:(?:proxy-?)?authorization|cookie)$/i.test(name));
}

/** A known form of token, a header's value, or text such as `password=…` in a connection string. */
function holdsCredential(text: string): boolean {
  if (credentialForm(text) || /\b(?:Bearer|Basic) [\w+/=.-]{8}/.test(text)) return true;
  const outsideNames = text.replace(/\$\{\w+:[^:{}]*\}/g, "${}");
  return [...outsideNames.matchAll(ASSIGNMENT)].some(([, name]) => looksSensitive(name!));
}

function concealed(value: Value, key: KeyPath): Value {
  const mask: Value = { kind: "literal", value: MASK, at: value.at };
  switch (value.kind) {
    case "list":
      return { ...value, items: value.items.map((item) => concealed(item, key)) };
    case "object": {
      const entries = value.entries.map((entry) => ({ ...entry, value: concealed(entry.value, [...key, entry.key]) }));
      return { ...value, entries };
    }
    case "call":
      return { ...value, argument: concealed(value.argument, key) };
    case "literal":
      if (value.value === null || value.value === "" || typeof value.value === "boolean") return value;
      // A number can be a password, but `maxTokens` is no token.
      if (typeof value.value === "number")
        return /pass|pwd|secret/i.test(key.join()) && namesCredential(key) ? mask : value;
      return namesCredential(key) || holdsCredential(value.value) ? mask : value;
    case "template": {
      const hasDefault = placeholdersIn(value.parts).some((part) => "fallback" in part);
      if (isOnlyPlaceholders(value) && !hasDefault) return value;
      return namesCredential(key) || holdsCredential(writeParts(value.parts)) ? mask : value;
    }
  }
}

/** A key's value on one line, with a mask for each credential and for what `@secret` holds. */
export function shownValue(value: Value, key: KeyPath): string {
  return writeValue(concealed(value, key), "shown");
}

/** The lines of a comment. One with a credential, such as an old rule that was commented out, is not shown at all. */
export function shownComment(comment: string): string[] {
  if (comment.includes("@secret(") || holdsCredential(comment)) return [];
  return comment.split("\n").filter((line) => !line.startsWith("colony-ignore"));
}
