// The findings for all open files, and for every other file of their entries.
import type { Compilation } from "../compile.js";
import { identityOf, type Problem } from "../diagnostics/problem.js";
import { lintCompilation } from "../lint/lint.js";
import { displayPath } from "../source/display-path.js";
import type { Origin } from "../source/origin.js";
import type { View, Workspace } from "./workspace.js";

/** A problem that has a place. */
export type Finding = Problem & { readonly at: Origin };

const linted = new WeakMap<Compilation, readonly Problem[]>();

function startOf(path: string): Origin {
  return { source: { path }, start: 0, end: 0 };
}

/** Without the rest of the config, lint would find keys and values missing that are not. */
function problemsIn({ compilation, dimsFrom }: View): readonly Problem[] {
  if (dimsFrom) return compilation.problems;
  if (!linted.has(compilation)) linted.set(compilation, lintCompilation(compilation));
  return linted.get(compilation)!;
}

function notIncluded(path: string, entry: string): Finding {
  const message = `nothing includes this file, so it is read with the dimensions of ${displayPath(entry)}`;
  const hint = "include it from there, or give it its own `@dims`";
  return { code: "not_included", severity: "info", message, at: startOf(path), hint };
}

/** By path. Every open file is among them, with findings or without. */
export function findings(workspace: Workspace): Map<string, Finding[]> {
  const byFile = new Map<string, Finding[]>(workspace.openPaths.map((path) => [path, []]));
  const add = (finding: Finding): void => {
    const { path } = finding.at.source;
    if (!byFile.get(path)?.push(finding)) byFile.set(path, [finding]);
  };
  const seen = new Set<string | readonly Problem[]>();
  for (const path of workspace.openPaths) {
    const view = workspace.view(path);
    if (view?.dimsFrom) add(notIncluded(path, view.dimsFrom));
    const problems = view ? problemsIn(view) : workspace.failures(path);
    if (seen.has(problems)) continue;
    seen.add(problems);
    const entry = view?.compilation.project.entry.source.path ?? path;
    // Two entries that share a file find its faults twice.
    const fresh = problems.filter((problem) => !seen.has(identityOf(problem)));
    for (const problem of fresh) {
      seen.add(identityOf(problem));
      add({ ...problem, at: problem.at ?? startOf(entry) });
    }
  }
  return byFile;
}
