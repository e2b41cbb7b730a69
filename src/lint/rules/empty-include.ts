// Every include names at least one file, unless `@include?` says that it need not.
import type { Compilation } from "../../compile.js";
import { warning, type Problem } from "../../diagnostics/problem.js";
import { writeParts } from "../../ir/write.js";

export function emptyInclude({ expansion }: Compilation): Problem[] {
  return [...expansion.includes]
    .filter(([include, matched]) => !matched && !include.optional)
    .map(([{ path, pathAt }]) => {
      const hint = "a path is relative to this file; write `@include?` if there need be no match";
      return warning("empty_include", `\`${writeParts(path)}\` matches no file`, pathAt, hint);
    });
}
