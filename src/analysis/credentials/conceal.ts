// Reports get pasted into chats and pull requests, so they also mask a credential that is written out in a file.
import { isHidden, mapMembers, MASK } from "../../data/masks.js";
import { isData } from "../../data/plain.js";
import { isSensitiveKey, looksSensitive } from "../../data/sensitive.js";
import type { KeyPath } from "../../ir/path.js";
import { Deferred } from "../../ir/resolved.js";
import { isSecretCall, type Part, type Value } from "../../ir/value.js";
import { isOnlyPlaceholders } from "../../ir/write.js";

function withoutUrlPassword(text: string): string {
  return text.replace(/(:\/\/[^\s:/@]*:)(?!\$\{)[^\s/@]+@/g, `$1${MASK}@`);
}

function concealedParts(parts: readonly Part[], isSensitive: boolean): Part[] {
  return parts.map((part) => {
    if (typeof part === "string") return isSensitive ? MASK : withoutUrlPassword(part);
    if (part.kind === "unknown") return isSensitive ? MASK : part;
    if (!("fallback" in part) || !part.fallback) return part;
    return { ...part, fallback: concealedParts(part.fallback, isSensitive || looksSensitive(part.name)) };
  });
}

/** A value as written, with a mask for each credential. A number is one only if it is `external`: `maxTokens` is no token. */
export function concealedValue(value: Value, key: KeyPath, external = false, inSecret = false): Value {
  const inner = (member: Value, path = key): Value => concealedValue(member, path, external, inSecret);
  const isSensitive = inSecret || isSensitiveKey(key);
  switch (value.kind) {
    case "list":
      return { ...value, items: value.items.map((item) => inner(item)) };
    case "object":
      return {
        ...value,
        entries: value.entries.map((each) => ({ ...each, value: inner(each.value, [...key, each.key]) })),
      };
    case "call":
      if (isOnlyPlaceholders(value)) return value;
      return { ...value, argument: concealedValue(value.argument, key, external, inSecret || isSecretCall(value)) };
    case "template":
      return { ...value, parts: concealedParts(value.parts, isSensitive) };
    case "literal":
      if (typeof value.value !== "string")
        return inSecret || (isSensitive && external) ? { ...value, value: MASK } : value;
      return { ...value, value: isSensitive && value.value ? MASK : withoutUrlPassword(value.value) };
  }
}

/** One placeholder with no default, alone or in a call, or a `@secret` that is masked already. */
const GIVES_NOTHING = /^(?:(?:@\w+\(")?\$\{(?:(?!:-)[^${}])*\}(?:"\))?|@secret\(\[secret\]\))$/;

/** What stands for a withheld value. It may quote the members of a loader's argument. */
function concealedText(text: string, key: KeyPath): string {
  if (isSensitiveKey(key) && !GIVES_NOTHING.test(text)) return MASK;
  return withoutUrlPassword(text).replace(
    /(?<![\w-])([\w-]+)("?: )"(?:[^"\\]|\\.)*"/g,
    (member, name: string, colon: string) => (looksSensitive(name) ? `${name}${colon}"${MASK}"` : member),
  );
}

/** Resolved data as JSON, with a withheld secret as it was written. `isMasked` names further keys to mask. */
export function concealedData(value: unknown, key: KeyPath, isMasked: (key: KeyPath) => boolean): unknown {
  if (isMasked(key)) return MASK;
  if (isData(value)) {
    return mapMembers(value, (inner, name) =>
      isHidden(value, [name]) ? MASK : concealedData(inner, [...key, name], isMasked),
    );
  }
  if (value instanceof Deferred) return concealedText(value.text, key);
  if (typeof value !== "string") return value;
  return value && isSensitiveKey(key) ? MASK : withoutUrlPassword(value);
}
