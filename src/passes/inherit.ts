// Finds where a rule inherited from another context overwrites one that names this context.
import { error, type Problem } from "../diagnostics/problem.js";
import { isContextValue, lineage, type Dimension } from "../ir/dimension.js";
import type { Bindings } from "../ir/file.js";
import { formatPath, type Scope } from "../ir/path.js";
import type { Rule } from "../ir/program.js";
import type { FoldEvent } from "../ir/tree.js";

/** Whether a context extends another context, as opposed to groups alone. Only then can it have a conflict. */
export function inheritsFromContext(dimensions: readonly Dimension[], context: Bindings): boolean {
  return dimensions.some((dimension) => {
    const value = context[dimension.name];
    if (value === undefined || !dimension.parents.has(value)) return false;
    return lineage(dimension, value).some((name) => name !== value && isContextValue(dimension, name));
  });
}

/** The dimension in which `later` names a context that `earlier`'s value extends, or -1. */
function inheritedAxis(dimensions: readonly Dimension[], earlier: Scope, later: Scope): number {
  return dimensions.findIndex((dimension, axis) => {
    const [child = null, parent = null] = [earlier[axis], later[axis]];
    if (child === null || parent === null || child === parent) return false;
    return isContextValue(dimension, parent) && lineage(dimension, child).includes(parent);
  });
}

/** `events` is the record of one context's fold, without overrides. */
export function findInheritedConflicts(dimensions: readonly Dimension[], events: readonly FoldEvent[]): Problem[] {
  const writers = new Map<string, Map<Scope, Rule>>();
  const conflicts = new Map<string, { event: FoldEvent; own: Rule; axis: number; index: number }>();
  const replacedAt = new Map<string, number>();

  events.forEach((event, index) => {
    const { rule, effect } = event;
    if (rule.op === "=" || rule.op === "@unset") replacedAt.set(formatPath(rule.key), index);
    if (effect === "none" && rule.op !== "@unset") return;
    const key = formatPath(event.key);
    const earlier = writers.get(key) ?? new Map<Scope, Rule>();
    if (effect !== "appended" && effect !== "removed") {
      conflicts.delete(key);
      for (const own of effect === "none" ? [] : earlier.values()) {
        const axis = inheritedAxis(dimensions, own.scope, rule.scope);
        if (axis >= 0) conflicts.set(key, { event, own, axis, index });
      }
    }
    writers.set(key, earlier.set(rule.scope, rule));
  });

  return [...conflicts].flatMap(([key, { event, own, axis, index }]) => {
    const { rule } = event;
    // A later rule that replaces a parent has had the last word, though the leaf was gone before it came.
    const lastWord = event.key
      .slice(0, -1)
      .map((_, length) => replacedAt.get(formatPath(event.key.slice(0, length + 1))) ?? -1);
    const settles = (later: FoldEvent | undefined): boolean =>
      !!later && later.rule !== rule && inheritedAxis(dimensions, own.scope, later.rule.scope) < 0;
    if (lastWord.some((at) => at > index && settles(events[at]))) return [];
    const [child, parent] = [own.scope[axis], rule.scope[axis]];
    const settling = formatPath(rule.scope.map((value, other) => (other === axis ? child! : value)));
    const message = `\`${child}\` would get \`${key}\` from \`${parent}\`, over its own rule`;
    const hint = `say which is meant: \`${settling}.${key} = …;\``;
    const details = { label: "inherited, and more specific", related: [{ at: own.at, label: `names \`${child}\`` }] };
    return error("inherited_conflict", message, event.at, hint, details);
  });
}
