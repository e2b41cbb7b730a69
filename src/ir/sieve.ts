import { twinKey } from "../diagnostics/suggest.js";
import { matchingNames, type Dimension } from "./dimension.js";
import { isDeclared, type Declared } from "./expansion.js";
import type { Bindings, Statement } from "./file.js";
import type { Mention } from "./program.js";

/** What a value in a scope is to one context. A `doubtful` one may lead to an error or a warning. */
type Standing = "matching" | "other" | "doubtful";

/** Tells the scopes whose rules make no difference to one context. */
export class Sieve {
  readonly width: number;
  /** For each dimension, the values met so far. */
  private readonly standings: Map<string, Standing>[];
  private readonly matching: ReadonlySet<string>[];

  constructor(
    private readonly declared: Declared,
    private readonly context: Bindings,
  ) {
    const { dimensions } = declared;
    this.width = dimensions.length;
    this.standings = dimensions.map(() => new Map());
    this.matching = dimensions.map((dimension) => new Set(matchingNames(dimension, context)));
  }

  drops(scope: readonly (string | undefined)[]): boolean {
    let isOther = false;
    for (let axis = 0; axis < scope.length; axis++) {
      const value = scope[axis];
      if (value === undefined) continue;
      const standings = this.standings[axis]!;
      let standing = standings.get(value);
      if (!standing) standings.set(value, (standing = this.standingOf(axis, value)));
      if (standing === "doubtful") return false;
      isOther ||= standing === "other";
    }
    return isOther;
  }

  /** Whether `other` would have judged every scope so far as this one has. */
  agreesWith(other: Sieve): boolean {
    return this.standings.every((standings, axis) => {
      if (standings.size && other.width !== this.width) return false;
      for (const [value, standing] of standings) if (other.standingOf(axis, value) !== standing) return false;
      return true;
    });
  }

  /** Whether these mentions would give a warning about a near miss. A dropped rule that has the value itself may avert it. */
  suspectsContext(mentions: readonly Mention[]): boolean {
    return this.declared.dimensions.some((dimension) => {
      const values = mentions.flatMap(({ name, value }) =>
        name === dimension.name && value !== undefined ? value : [],
      );
      return (
        !values.includes(this.context[dimension.name]!) && values.some((value) => this.isNearMiss(dimension, value))
      );
    });
  }

  private isNearMiss({ name, values, parents }: Dimension, value: string): boolean {
    const own = this.context[name];
    return own !== undefined && !values && !parents.has(own) && own !== value && twinKey(own) === twinKey(value);
  }

  private standingOf(axis: number, value: string): Standing {
    const dimension = this.declared.dimensions[axis]!;
    if (!isDeclared(this.declared, axis, value) || this.isNearMiss(dimension, value)) return "doubtful";
    return this.matching[axis]!.has(value) ? "matching" : "other";
  }
}

/** What a parser asks of a load that leaves rules out. */
export interface Sifting {
  /** Is told of each statement that is not a rule, in the order that they are read. */
  note(directive: Statement): void;
  /** The sieve for the text that comes next, if there is one yet. */
  sieve(): Sieve | undefined;
}
