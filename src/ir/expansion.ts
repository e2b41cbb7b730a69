import type { Problem } from "../diagnostics/problem.js";
import type { Bindings, DimsStatement, FileIr, IncludeStatement, Statement } from "./file.js";
import type { Guard } from "./guard.js";
import type { Declarations, Mention, Notice } from "./program.js";

/** A run of one file's statements, at its place among the includes. */
export interface Section {
  readonly statements: readonly Statement[];
  readonly guard: Guard;
  /** The context values that were put into this file's path. */
  readonly named: Bindings;
  /** Those, and the ones in the paths of the files that lead to it. */
  readonly chosenBy: Bindings;
}

/** What the include pass makes of an entry file. */
export interface Expansion {
  /** In source order. A file that several contexts reach by different ways stands once for each way. */
  readonly sections: readonly Section[];
  /** Each once, the entry first. */
  readonly files: readonly FileIr[];
  /** Each include that was followed, and whether it named any file. */
  readonly includes: ReadonlyMap<IncludeStatement, boolean>;
  /** The context names that include paths read. */
  readonly pathNames: readonly Mention[];
  /** The context values for which an include has a file. */
  readonly mentions: readonly Mention[];
  readonly notices: readonly Notice[];
  readonly problems: readonly Problem[];
}

/** The declarations, with what binding needs to know of them. */
export interface Declared extends Declarations {
  /** For each dimension, the `@extends` depth of every value that has a parent or is one. */
  readonly depths: readonly ReadonlyMap<string, number>[];
  /** The first `@dims`, unless the caller's option replaces them all. */
  readonly dimsStatement: DimsStatement | undefined;
  readonly dimsReplaced: boolean;
  readonly problems: readonly Problem[];
}

/** Whether a value may stand in a scope, for the dimension at `axis`. */
export function isDeclared({ dimensions, depths }: Declared, axis: number, value: string): boolean {
  const { values } = dimensions[axis]!;
  return !values || values.has(value) || depths[axis]!.has(value);
}
