import { hasChildren } from "../data/plain.js";
import { fail } from "../diagnostics/colony-error.js";
import { formatPath, type KeyPath } from "../ir/path.js";

/** One leaf of a config, as an environment variable. */
interface FlatVariable {
  readonly name: string;
  readonly value: string;
  readonly key: KeyPath;
}

/** NUL ends a variable, and half a surrogate pair has no UTF-8. */
const UNCARRIED = /[\0\p{Surrogate}]/u;

/** `database.maxConnections` is `DATABASE_MAX_CONNECTIONS`. */
function variableName(key: KeyPath): string {
  const words = key
    .join("_")
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/([a-z\d])([A-Z])/g, "$1_$2")
    .replace(/([A-Z])([A-Z][a-z]{2})/g, "$1_$2");
  return words
    .toUpperCase()
    .replace(/\W/gu, "_")
    .replace(/^(?=\d)/, "_");
}

/** The message names the key and never the value, which may be a secret. */
export function refuseVariable(key: KeyPath, reason: string, hint: string): never {
  return fail("bad_output", `\`${formatPath(key)}\` cannot be a variable: ${reason}`, undefined, hint);
}

function variableOf(leaf: unknown, key: KeyPath): FlatVariable {
  const name = variableName(key);
  const value = leaf === null ? "" : typeof leaf === "string" ? leaf : JSON.stringify(leaf);
  if (!/[A-Z\d]/.test(name)) refuseVariable(key, "its name has no ASCII letter or digit", "rename the key");
  if (UNCARRIED.test(value)) {
    refuseVariable(key, "its value holds NUL or half a surrogate pair", "encode the value, in base64 for instance");
  }
  return { name, value, key };
}

/**
 * The leaves of JSON data that stands at `key`, in its own order. Null is empty; a list is JSON.
 * Fails with `bad_output` for a value that no variable can hold, and for two keys with one name.
 */
export function flatten(data: unknown, key: KeyPath = []): FlatVariable[] {
  const variables = new Map<string, FlatVariable>();
  const visit = (value: unknown, path: KeyPath): void => {
    if (value === undefined) return;
    if (hasChildren(value) || !path.length) {
      for (const [name, inner] of Object.entries(value as object)) visit(inner, [...path, name]);
      return;
    }
    const variable = variableOf(value, path);
    const other = variables.get(variable.name);
    if (other) {
      const message = `\`${formatPath(other.key)}\` and \`${formatPath(path)}\` would both be \`${variable.name}\``;
      fail("bad_output", message, undefined, "rename one of them");
    }
    variables.set(variable.name, variable);
  };
  visit(data, key);
  return [...variables.values()];
}
