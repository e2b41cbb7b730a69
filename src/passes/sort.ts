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

/** Adds the matching layers at and below `node` to `found`. */
function collect(
  node: ScopeIndex | undefined,
  axis: number,
  program: Program,
  context: Bindings,
  found: Layer[],
): void {
  if (!node) return;
  const { branches, layers } = node;
  for (let index = 0; layers && index < layers.length; index++) {
    const layer = layers[index]!;
    const { guard, scope } = layer;
    if (guard === ALWAYS || (guardHolds(guard, context) && scopeMatches(scope, program.dimensions, context))) {
      found.push(layer);
    }
  }
  if (!branches) return;
  collect(branches.get(null), axis + 1, program, context, found);
  const value = context[program.axes[axis]!];
  const dimension = program.dimensions[axis];
  if (value === undefined) return;
  if (!dimension?.parents.has(value)) return collect(branches.get(value), axis + 1, program, context, found);
  for (const name of lineage(dimension, value)) collect(branches.get(name), axis + 1, program, context, found);
}

function compareLayers(a: Layer, b: Layer): number {
  return a.rank - b.rank || a.stretch - b.stretch;
}

/** They are mostly found in order, and even then a sort costs more than finding them. */
function isOutOfOrder(layer: Layer, index: number, layers: readonly Layer[]): boolean {
  return index > 0 && compareLayers(layers[index - 1]!, layer) > 0;
}

/** The layers that match a context, least specific first. It looks at no others. */
export function selectStages(program: Program, context: Bindings): Stage[] {
  const matching: Layer[] = [];
  collect(program.index, 0, program, context, matching);
  if (matching.some(isOutOfOrder)) matching.sort(compareLayers);
  const stages: Layer[][] = [];
  for (let index = 0; index < matching.length; index++) {
    const layer = matching[index]!;
    if (index && !compareLayers(matching[index - 1]!, layer)) stages[stages.length - 1]!.push(layer);
    else stages.push([layer]);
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
