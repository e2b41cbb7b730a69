import type { Dimension } from "../ir/dimension.js";
import type { FoldEvent } from "../ir/tree.js";
import { fold, type Folded } from "../passes/fold.js";
import { findInheritedConflicts, parentFollowsChild } from "../passes/inherit.js";
import { rulesOf, type Stage } from "../passes/sort.js";
import type { Problem } from "../diagnostics/problem.js";

/** About how many tree nodes are held before all but the current context's are let go. */
const BUDGET = 200_000;
const SMALL_FOLD = 300;
const MAX_ON_TRIAL = 32;

/** The tree after some stages. */
interface Entry {
  readonly parent: Entry | undefined;
  /** Names the last of them. */
  readonly key: number | string;
  readonly folded: Folded;
  next: Map<number | string, Entry> | undefined;
  conflicts: readonly Problem[] | undefined;
}

const entryOf = (parent: Entry | undefined, key: Entry["key"], folded: Folded): Entry => ({
  parent,
  key,
  folded,
  next: undefined,
  conflicts: undefined,
});

const keyOf = (stage: Stage): Entry["key"] => (stage.length === 1 ? stage[0]!.id : stage.map(({ id }) => id).join());

function keepOnlyWayTo(last: Entry): void {
  last.next = undefined;
  for (let entry = last; entry.parent; entry = entry.parent) entry.parent.next = new Map([[entry.key, entry]]);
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
  const empty = entryOf(undefined, 0, fold([]));
  const onTrial = new Array<Entry | undefined>(MAX_ON_TRIAL);
  let weight = 0;

  return (stages, inherits) => {
    let entry = empty;
    let needed = 0;
    for (let index = 0; index < stages.length; index++) {
      const stage = stages[index]!;
      const key = keyOf(stage);
      let next = entry.next?.get(key);
      if (!next) {
        const slot = stage[0]!.id % MAX_ON_TRIAL;
        const tried = onTrial[slot];
        next =
          tried?.parent === entry && tried.key === key
            ? tried
            : entryOf(entry, key, fold(rulesOf(stage), entry.folded));
        // Keeping a small last stage costs more than folding it again, unless it is soon asked for twice.
        if (next !== tried && index > 0 && index === stages.length - 1 && !inherits && next.folded.cost < SMALL_FOLD) {
          onTrial[slot] = next;
        } else {
          (entry.next ??= new Map()).set(key, next);
          weight += next.folded.cost;
        }
      }
      needed += next.folded.cost;
      entry = next;
    }
    // However large the config, there is room for a few contexts.
    if (weight > BUDGET + 4 * needed) {
      keepOnlyWayTo(entry);
      onTrial.fill(undefined);
      weight = needed;
    }
    return inherits ? withConflicts(entry.folded, (entry.conflicts ??= conflictsIn(inherits, stages))) : entry.folded;
  };
}
