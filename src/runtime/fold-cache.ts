import type { Dimension } from "../ir/dimension.js";
import type { FoldEvent } from "../ir/tree.js";
import { fold, type Folded } from "../passes/fold.js";
import { findInheritedConflicts, parentFollowsChild } from "../passes/inherit.js";
import { rulesOf, type Stage } from "../passes/sort.js";
import type { Problem } from "../diagnostics/problem.js";

/** About how many tree nodes each of the two generations may hold. */
const BUDGET = 100_000;
const SMALL_FOLD = 300;
const MAX_ON_TRIAL = 32;

interface Entry {
  readonly id: number;
  readonly folded: Folded;
  conflicts?: readonly Problem[];
}

function conflictsIn(dimensions: readonly Dimension[], stages: readonly Stage[]): Problem[] {
  const rules = stages.flatMap(rulesOf);
  if (!parentFollowsChild(dimensions, rules)) return [];
  const events: FoldEvent[] = [];
  fold(rules, undefined, events);
  return findInheritedConflicts(dimensions, events);
}

/** Folds a context's stages. `inherits` asks for inherited conflicts too. */
export type Folder = (stages: readonly Stage[], inherits: readonly Dimension[] | undefined) => Folded;

function withConflicts(folded: Folded, conflicts: readonly Problem[] | undefined): Folded {
  return conflicts?.length ? { ...folded, problems: [...folded.problems, ...conflicts] } : folded;
}

export const foldOnce: Folder = (stages, inherits) =>
  withConflicts(fold(stages.flatMap(rulesOf)), inherits && conflictsIn(inherits, stages));

/**
 * Remembers the tree after each stage, so that a context folds only the rules that its less specific relatives lack.
 * Entries are keyed by layers, never by context values, and hold nothing that a variable decides.
 */
export function cachingFolder(): Folder {
  let recent = new Map<string, Entry>();
  let older = recent;
  const onTrial = new Map<string, Entry>();
  let weight = 0;
  let nextId = 0;
  const empty: Entry = { id: nextId++, folded: fold([]) };

  return (stages, inherits) => {
    let entry = empty;
    let needed = 0;
    for (let index = 0; index < stages.length; index++) {
      const stage = stages[index]!;
      let key = `${entry.id},${stage[0]!.id}`;
      for (let other = 1; other < stage.length; other++) key += `,${stage[other]!.id}`;
      let next = recent.get(key);
      if (!next) {
        const seen = older.get(key) ?? onTrial.get(key);
        next = seen ?? { id: nextId++, folded: fold(rulesOf(stage), entry.folded) };
        // Keeping a small last stage costs more than folding it again, unless it is soon asked for twice.
        if (!seen && index > 0 && index === stages.length - 1 && !inherits && next.folded.cost < SMALL_FOLD) {
          if (onTrial.size >= MAX_ON_TRIAL) onTrial.clear();
          onTrial.set(key, next);
        } else {
          recent.set(key, next);
          weight += next.folded.cost;
        }
      }
      needed += next.folded.cost;
      entry = next;
    }
    // However large the config, there is room for a few contexts.
    if (weight > BUDGET + 2 * needed) [older, recent, weight] = [recent, new Map(), 0];
    return inherits ? withConflicts(entry.folded, (entry.conflicts ??= conflictsIn(inherits, stages))) : entry.folded;
  };
}
