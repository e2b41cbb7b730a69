// No context gets a key from the context that it extends, over a rule of its own.
import { isContextValue, lineage, type Dimension } from "../../ir/dimension.js";
import { startsWith } from "../../ir/path.js";
import type { Rule } from "../../ir/program.js";
import type { FoldEvent } from "../../ir/tree.js";
import { fold } from "../../passes/fold.js";
import { findInheritedConflicts } from "../../passes/inherit.js";
import { compareRules } from "../../passes/sort.js";
import { mayBeEmpty } from "../class-values.js";
import { nodesIn, writtenRule, type KeyGroup, type KeyNode } from "../key-groups.js";
import type { Findings } from "./findings.js";

/** Whether a rule names a context that the scope of an earlier rule extends. */
function parentFollowsChild(rules: readonly Rule[], dimensions: readonly Dimension[]): boolean {
  return dimensions.some((dimension, axis) => {
    if (!dimension.parents.size) return false;
    const extended = new Set<string>();
    return rules.some(({ scope }) => {
      const value = scope[axis] ?? null;
      if (value === null) return false;
      for (const parent of lineage(dimension, value).slice(0, -1)) extended.add(parent);
      return extended.has(value) && isContextValue(dimension, value);
    });
  });
}

export function checkInheritance(node: KeyNode, findings: Findings): void {
  const { analysis } = findings;
  const { dimensions } = analysis.compilation.program;
  if (!parentFollowsChild(node.rules, dimensions) || (node.kind === "parent" && !mayBeEmpty(node))) return;

  // The conflict is defined on the fold's record of the rules as written, so no projection will do.
  const rules = [...new Set(nodesIn(node).flatMap((each) => each.rules.map(writtenRule)))].sort(compareRules);
  const subtree: KeyGroup = { kind: "group", key: node.key, rules };
  for (const each of analysis.classesOf(subtree, { keep: "all" })) {
    if (!parentFollowsChild(each.rules, dimensions)) continue;
    const events: FoldEvent[] = [];
    analysis.space.budget.spend(fold(each.rules, undefined, events).cost * 20);
    // Other keys lack some of their rules here. Their events only show that a rule has run.
    const own = events.map((event): FoldEvent => {
      return startsWith(event.key, node.key) ? event : { ...event, key: [], effect: "none" };
    });
    for (const problem of findInheritedConflicts(dimensions, own)) findings.add(problem, each);
  }
}
