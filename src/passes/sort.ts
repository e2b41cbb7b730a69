// Specificity sort: indexes rules by scope, then gives a context's rules in the order that they apply.
import { lineage, scopeMatches } from "../ir/dimension.js";
import type { Bindings } from "../ir/file.js";
import { ALWAYS, guardHolds, type Guard } from "../ir/guard.js";
import type { Scope } from "../ir/path.js";
import { rankOf, type Layer, type Program, type Rule, type ScopeIndex } from "../ir/program.js";

/** Layers that only source order tells apart. */
export type Stage = readonly Layer[];

interface GrowingIndex {
  branches: Map<string | null, GrowingIndex> | undefined;
  layers: Layer[] | undefined;
}

/** Groups rules, given in source order, into layers. */
export function layersOf(rules: readonly Rule[]): Layer[] {
  const layers: Layer[] = [];
  const open = new Map<Scope, Rule[]>();
  let guard: Guard = ALWAYS;
  let stretch = 0;
  for (const rule of rules) {
    if (rule.guard !== guard) {
      guard = rule.guard;
      stretch++;
      open.clear();
    }
    if (open.get(rule.scope)?.push(rule)) continue;
    const layer = { id: layers.length, scope: rule.scope, rank: rankOf(rule), stretch, guard, rules: [rule] };
    open.set(rule.scope, layer.rules);
    layers.push(layer);
  }
  return layers;
}

/** A layer's way down the index. A guard's value comes first, so that one tenant never looks at another's files. */
export function addressOf({ guard, scope }: Layer, axes: readonly string[]): Scope {
  return guard === ALWAYS && scope.length === axes.length
    ? scope
    : axes.map((name, axis) => guard.only[name] ?? scope[axis] ?? null);
}

export function indexLayers(layers: readonly Layer[], axes: readonly string[]): ScopeIndex {
  const root: GrowingIndex = { branches: undefined, layers: undefined };
  for (const layer of layers) {
    let node = root;
    for (const value of addressOf(layer, axes)) {
      let next = node.branches?.get(value);
      if (!next) (node.branches ??= new Map()).set(value, (next = { branches: undefined, layers: undefined }));
      node = next;
    }
    if (!node.layers?.push(layer)) node.layers = [layer];
  }
  return root;
}

/** The layers that match a context, least specific first. It looks at no others. */
export function selectStages({ index, axes, dimensions }: Program, context: Bindings): Stage[] {
  const matching: Layer[] = [];
  const descend = (node: ScopeIndex | undefined, axis: number): void => {
    if (!node) return;
    for (const layer of node.layers ?? []) {
      const { guard, scope } = layer;
      if (guard === ALWAYS || (guardHolds(guard, context) && scopeMatches(scope, dimensions, context))) {
        matching.push(layer);
      }
    }
    if (!node.branches) return;
    descend(node.branches.get(null), axis + 1);
    const value = context[axes[axis]!];
    if (value !== undefined)
      for (const name of lineage(dimensions[axis], value)) descend(node.branches.get(name), axis + 1);
  };
  descend(index, 0);

  const stages: Layer[][] = [];
  let previous: Layer | undefined;
  for (const layer of matching.sort((a, b) => a.rank - b.rank || a.stretch - b.stretch)) {
    if (previous?.rank === layer.rank && previous.stretch === layer.stretch) stages[stages.length - 1]!.push(layer);
    else stages.push([layer]);
    previous = layer;
  }
  return stages;
}

/** The order in which rules apply. It does not depend on the context. */
export function compareRules(a: Rule, b: Rule): number {
  return rankOf(a) - rankOf(b) || a.order - b.order;
}

export function rulesOf(stage: Stage): readonly Rule[] {
  return stage.length === 1 ? stage[0]!.rules : stage.flatMap((layer) => layer.rules).sort(compareRules);
}
