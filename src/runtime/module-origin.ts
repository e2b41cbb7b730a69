import type { PackedOrigin, PackedRun } from "../ir/packed.js";
import type { Origin, Position, Source } from "../source/origin.js";

/** Where a module's rules stand. */
interface Places {
  readonly sources: readonly Source[];
  readonly find: (order: number) => PackedOrigin;
}

/** A place in a compiled module's sources. It is looked up on demand, since only a message or a trace needs it. */
export class ModuleOrigin implements Origin {
  constructor(
    private readonly places: Places,
    private readonly order: number,
  ) {}

  get source(): Source {
    return this.places.sources[this.places.find(this.order)[0]]!;
  }

  get position(): Position {
    const [, line, col] = this.places.find(this.order);
    return { line, col };
  }

  get start(): number {
    return 0;
  }

  get end(): number {
    return 0;
  }

  inSameFile(line: number, col: number): ModuleOrigin {
    const { sources, find } = this.places;
    return new ModuleOrigin({ sources, find: (order) => [find(order)[0], line, col] }, this.order);
  }
}

/** Finds a rule's origin by its order. The runs are read for the first that is asked for. */
export function ruleOrigins(readRuns: () => readonly PackedRun[]): (order: number) => PackedOrigin {
  let runs: readonly PackedRun[];
  // For each rule, its run; and for each run, its first rule.
  const runOf: number[] = [];
  const firsts: number[] = [];
  return (order) => {
    if (!runs) {
      runs = readRuns();
      runs.forEach(([count], run) => {
        firsts.push(runOf.length);
        while (count--) runOf.push(run);
      });
    }
    const run = runOf[order]!;
    const [, file, line, col] = runs[run]!;
    return [file, line + order - firsts[run]!, col];
  };
}
