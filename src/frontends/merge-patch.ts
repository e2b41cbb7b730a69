// JSON Merge Patch (RFC 7386) on values that keep their places.
import type { Statement } from "../ir/file.js";
import type { KeyPath } from "../ir/path.js";
import type { Entry, ObjectValue, Value } from "../ir/value.js";

function isNull(value: Value): boolean {
  return value.kind === "literal" && value.value === null;
}

export function applyPatch(target: Value | undefined, patch: ObjectValue): ObjectValue {
  const entries = new Map<string, Entry>(target?.kind === "object" ? target.entries.map((old) => [old.key, old]) : []);
  for (const entry of patch.entries) {
    const { key, value } = entry;
    if (isNull(value)) entries.delete(key);
    else
      entries.set(
        key,
        value.kind === "object" ? { ...entry, value: applyPatch(entries.get(key)?.value, value) } : entry,
      );
  }
  return { ...patch, entries: [...entries.values()] };
}

/** The rules that do what a patch does in one environment: a merge, and an `@unset` for each null. */
export function patchRules(patch: ObjectValue, env: string): Statement[] {
  const rules: Statement[] = [{ kind: "data", value: applyPatch(undefined, patch), scope: { env }, at: patch.at }];
  const unsetNulls = ({ entries }: ObjectValue, parent: KeyPath): void => {
    for (const { key, value, at } of entries) {
      const path = [...parent, key];
      if (value.kind === "object") unsetNulls(value, path);
      if (!isNull(value)) continue;
      rules.push({ kind: "rule", op: "@unset", path, pathStart: at.start, pathEnd: at.end, value: undefined, at });
    }
  };
  unsetNulls(patch, [env]);
  return rules;
}
