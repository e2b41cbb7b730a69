import type { PlainObject } from "../data/plain.js";
import type { Origin } from "../source/origin.js";
import type { Children } from "./children.js";
import type { KeyPath } from "./path.js";
import { isOverride, type Rule } from "./program.js";
import type { Resolved } from "./resolved.js";
import type { Value } from "./value.js";

// Above any rank or index. `Infinity` would cost each node a number on the heap.
export const SET = 2 ** 30 - 1;
export const NO_SPREAD = SET;

/** What the fold builds. A node never changes once the fold that made it has ended, so trees share nodes. */
export type TreeNode = ObjectNode | ListNode | LeafNode;

interface NodeBase {
  /** The last rule that wrote this node itself. */
  rule: Rule;
  /** The rank of the `:=` that wrote it, or `SET`. */
  rank: number;
  /** Interpolation's memory: the frozen result where nothing inside depends on the load, else `null`. */
  constant: Resolved | null | undefined;
  /** Interpolation's last result where that is `null`, to be shared again if every member comes out the same. */
  latest?: Resolved;
}

export interface ObjectNode extends NodeBase {
  readonly kind: "object";
  readonly children: Children<TreeNode>;
  /** As first written. A parent that was created on the way to a key has none. */
  readonly value: Value | undefined;
  /** The fold that made this node, and alone may change it. */
  readonly owner: object;
}

export interface ListNode extends NodeBase {
  readonly kind: "list";
  items: TreeNode[];
  /** The index of the first item that may turn out to be several, or `NO_SPREAD`. */
  spreadFrom: number;
  readonly value: Value | undefined;
  readonly owner: object;
}

export interface LeafNode extends NodeBase {
  readonly kind: "leaf";
  readonly value: Value;
  /**
   * For a value of unknown shape. `spread`: it was appended, so a list gives its items.
   * `merge`: it was merged over another such value, which is sound unless it is an object.
   */
  readonly pending?: "spread" | "merge";
}

/**
 * What a rule did to one leaf. `dropped`: it went with a parent that was replaced, or made way for keys below it.
 * `none`: the rule matched and changed nothing.
 */
export type Effect = "set" | "replaced" | "appended" | "removed" | "dropped" | "unset" | "none";

export interface FoldEvent {
  readonly key: KeyPath;
  readonly rule: Rule;
  readonly effect: Effect;
  /** The part of the rule's value that concerns this leaf. For `removed`, the items that went. */
  readonly value: Value | undefined;
  /** The leaf's own place inside an object or data file, else the rule's. */
  readonly at: Origin;
}

/** Calls `visit` for each leaf: anything but a non-empty object. */
export function forEachLeaf(node: TreeNode, key: KeyPath, visit: (leaf: TreeNode, key: KeyPath) => void): void {
  if (node.kind !== "object" || !node.children.size) visit(node, key);
  else for (const [name, child] of node.children) forEachLeaf(child, [...key, name], visit);
}

export function nodeAt(root: TreeNode | undefined, key: KeyPath): TreeNode | undefined {
  return key.reduce((node, name) => (node?.kind === "object" ? node.children.get(name) : undefined), root);
}

/** What a node holds now, as a value. */
export function valueOf(node: TreeNode): Value {
  if (node.kind === "leaf") return node.value;
  const { at } = node.value ?? node.rule;
  if (node.kind === "list") return { kind: "list", items: node.items.filter(Boolean).map(valueOf), at };
  return {
    kind: "object",
    entries: [...node.children].map(([key, child]) => ({ key, value: valueOf(child), at })),
    at,
  };
}

/** The frozen value of a node that holds only literals, else `null`. Trees that share the node share the value. */
export function constantOf(node: TreeNode): Resolved | null {
  if (node.constant !== undefined) return node.constant;
  if (node.kind === "leaf") {
    const { value, rule } = node;
    return (node.constant = value.kind === "literal" && !isOverride(rule) ? { value: value.value, flags: 0 } : null);
  }
  const names = node.kind === "list" ? undefined : node.children.names;
  const members = node.kind === "list" ? node.items : node.children.nodes;
  const value = (names ? {} : []) as PlainObject;
  for (let place = 0; place < members.length; place++) {
    const child = members[place];
    if (!child) continue;
    const constant = child.constant ?? constantOf(child);
    if (!constant) return (node.constant = null);
    if (names) value[names[place]!] = constant.value;
    else value[place] = constant.value;
  }
  return (node.constant = { value: Object.freeze(value), flags: 0 });
}
