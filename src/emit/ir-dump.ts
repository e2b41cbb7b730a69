// The IR as JSON, for people and tools that debug a config.
import { MASK } from "../data/masks.js";
import { isContainer } from "../data/plain.js";
import { isSensitiveKey } from "../data/sensitive.js";
import { placeOf } from "../diagnostics/problem.js";
import { ALWAYS } from "../ir/guard.js";
import type { KeyPath } from "../ir/path.js";
import { isOverride } from "../ir/program.js";
import type { TreeNode } from "../ir/tree.js";
import { isSecretCall, type Value } from "../ir/value.js";
import { isOnlyPlaceholders } from "../ir/write.js";
import { displayPath } from "../source/display-path.js";
import type { Origin } from "../source/origin.js";

export const IR_DUMP_VERSION = 1;

/** Offsets mean nothing without the text. */
const LEFT_OUT = new Set(["pathStart", "pathEnd"]);

export function dumpedPath(path: string): string {
  return displayPath(path).replace(/\\/g, process.platform === "win32" ? "/" : "\\");
}

/** Any piece of the IR as plain JSON, with places as file, line and column, and what `@secret` holds masked. */
export function dumped(node: unknown): unknown {
  if (Array.isArray(node) || node instanceof Set) return [...node].map(dumped);
  if (node instanceof Map) return Object.fromEntries([...node].map(([key, value]) => [key, dumped(value)]));
  if (!isContainer(node)) return node;
  if (isContainer(node.source) && "start" in node) {
    const { file, line, col } = placeOf(node as unknown as Origin);
    return { file: dumpedPath(file!), line, col };
  }
  const value = node as unknown as Value;
  if (isSecretCall(value) && !isOnlyPlaceholders(value.argument)) {
    return { kind: "call", name: value.name, argument: MASK, at: dumped(value.at) };
  }
  const members = Object.entries(node).filter(
    ([key, member]) => !LEFT_OUT.has(key) && !(key === "guard" && member === ALWAYS),
  );
  return Object.fromEntries(members.map(([key, member]) => [key, dumped(member)]));
}

/** The folded tree: each leaf as written, with the rule that put it there. */
export function dumpedTree(node: TreeNode, key: KeyPath = []): unknown {
  if (node.kind === "object") {
    const children = [...node.children].map(([name, child]) => [name, dumpedTree(child, [...key, name])]);
    return { kind: "object", children: Object.fromEntries(children) };
  }
  const rule = { op: node.rule.op, scope: node.rule.scope, at: dumped(node.rule.at) };
  if (node.kind === "list") return { kind: "list", items: node.items.map((item) => dumpedTree(item, key)), rule };
  return { kind: "leaf", value: isOverride(node.rule) && isSensitiveKey(key) ? MASK : dumped(node.value), rule };
}
