// Go to definition, and find references.
import type { Compilation } from "../compile.js";
import { problemsOf } from "../diagnostics/colony-error.js";
import { contextNames, type IncludeStatement } from "../ir/file.js";
import { startsWith, type KeyPath } from "../ir/path.js";
import type { Origin } from "../source/origin.js";
import { placeOfPrefix, type KeyUse } from "./key-uses.js";
import { allKeyUses, subjectAt, valueUses, type ValueUse } from "./subject.js";
import type { View } from "./workspace.js";

/** Every file that an include can name, in any context. */
function includedFiles({ project: { host } }: Compilation, include: IncludeStatement): Origin[] {
  try {
    const ways = contextNames(include).length ? host.discover(include) : [{}];
    const paths = new Set(ways.flatMap((values) => host.locate(include, values)));
    return [...paths].map((path) => ({ source: { path }, start: 0, end: 0 }));
  } catch (caught) {
    // The include has a diagnostic that says why.
    problemsOf(caught);
    return [];
  }
}

function placesOf(uses: readonly KeyUse[], key: KeyPath): Origin[] {
  return uses.flatMap((use) => (startsWith(use.key, key) && placeOfPrefix(use, key.length)) || []);
}

/** The rules that write a key. For an item of a list, or a part of a call's result, those that write the whole. */
function writersOf(compilation: Compilation, key: KeyPath): Origin[] {
  const writes = allKeyUses(compilation).filter(({ role }) => role === "write");
  const places = placesOf(writes, key);
  if (places.length) return places;
  const above = writes.filter((use) => startsWith(key, use.key));
  const nearest = above.reduce((most, use) => Math.max(most, use.key.length), 0);
  const hasKnownKeys = writes.some((use) => use.key.length > nearest && startsWith(use.key, key.slice(0, nearest)));
  return hasKnownKeys ? [] : placesOf(above, key.slice(0, nearest));
}

function placesOfValue({ expansion, program }: Compilation, wanted: ValueUse, role: "declaration" | "any"): Origin[] {
  return expansion.files
    .flatMap(({ statements }) => statements)
    .filter(({ kind }) => role === "any" || kind === "values" || kind === "extends")
    .flatMap((statement) => valueUses(statement, program.dimensions))
    .filter(({ dimension, value }) => value !== null && dimension === wanted.dimension && value === wanted.value)
    .map(({ at }) => at);
}

export function definitions(view: View, offset: number): Origin[] {
  const { compilation } = view;
  const subject = subjectAt(view, offset);
  if (subject?.kind === "include") return includedFiles(compilation, subject.include);
  if (subject?.kind === "value") return placesOfValue(compilation, subject, "declaration").slice(0, 1);
  return subject ? writersOf(compilation, subject.key) : [];
}

/** The rules that write a key are its declarations. */
export function references(view: View, offset: number, withDeclarations: boolean): Origin[] {
  const subject = subjectAt(view, offset);
  if (subject?.kind === "value") return placesOfValue(view.compilation, subject, "any");
  if (subject?.kind !== "key") return [];
  const uses = allKeyUses(view.compilation).filter(({ role }) => withDeclarations || role === "read");
  return placesOf(uses, subject.key);
}
