// What is written at an offset.
import type { Compilation } from "../compile.js";
import type { Dimension } from "../ir/dimension.js";
import { pathOrigin, type IncludeStatement, type Name, type Statement } from "../ir/file.js";
import type { KeyPath } from "../ir/path.js";
import type { Origin } from "../source/origin.js";
import { covers, keyUses, placeOfPrefix, segmentsAt, type KeyUse } from "./key-uses.js";
import type { View } from "./workspace.js";

/** A place where a statement names a value of a dimension, or `*`. */
export interface ValueUse {
  readonly dimension: Dimension;
  readonly value: string | null;
  readonly at: Origin;
}

type Subject =
  | { readonly kind: "key"; readonly key: KeyPath; readonly at: Origin }
  | { readonly kind: "include"; readonly include: IncludeStatement; readonly at: Origin }
  | ({ readonly kind: "value" } & ValueUse);

export function allKeyUses({ expansion, program }: Compilation): KeyUse[] {
  return expansion.files.flatMap((file) => keyUses(file, program.dimensions.length));
}

export function valueUses(statement: Statement, dimensions: readonly Dimension[]): ValueUse[] {
  if ("path" in statement && statement.kind !== "include") {
    const places = segmentsAt(pathOrigin(statement)).slice(0, dimensions.length);
    return places.map((at, axis) => ({ dimension: dimensions[axis]!, value: statement.path[axis] ?? null, at }));
  }
  if (statement.kind !== "values" && statement.kind !== "extends") return [];
  const dimension = dimensions.find(({ name }) => name === statement.dimension.text);
  const names: readonly Name[] =
    statement.kind === "values" ? statement.values : [statement.value, ...statement.parents];
  return dimension ? names.map(({ text, at }) => ({ dimension, value: text, at })) : [];
}

/** On a segment of a key, the subject is the key up to that segment. */
export function subjectAt({ file, compilation }: View, offset: number): Subject | undefined {
  const { dimensions } = compilation.program;
  for (const use of keyUses(file, dimensions.length)) {
    const index = use.segments.findIndex((at) => covers(at, offset));
    if (index < 0) continue;
    const key = use.key.slice(0, use.key.length - use.segments.length + index + 1);
    return { kind: "key", key, at: placeOfPrefix(use, key.length)! };
  }
  const statement = file.statements.findLast(({ at }) => covers(at, offset));
  if (statement?.kind === "include") return { kind: "include", include: statement, at: statement.pathAt };
  const use = statement && valueUses(statement, dimensions).find(({ at }) => covers(at, offset));
  return use && { kind: "value", ...use };
}
