import type { Problem } from "../diagnostics/problem.js";
import { nearest } from "../diagnostics/suggest.js";
import type { Bindings } from "../ir/file.js";
import { ALWAYS } from "../ir/guard.js";
import type { Program } from "../ir/program.js";
import { resolveContext } from "./context.js";
import { contextWarnings } from "./context-warnings.js";
import { settingsFrom } from "./settings.js";

/** Checks a context that leaves some dimensions open as a load would check a whole one, and gives the warnings. */
export function checkFixedValues(program: Program, ctx: Bindings): Problem[] {
  const given = program.dimensions.map((dimension) =>
    dimension.name in ctx ? dimension : { ...dimension, values: undefined },
  );
  const mentions = program.mentions.map((mention) => ({ ...mention, guard: ALWAYS }));
  const pathNames = program.pathNames.map((mention) => ({ ...mention, guard: ALWAYS }));
  // A name that only include paths read may be left open too, unless it looks like a mistyped dimension.
  const names = program.dimensions.map(({ name }) => name);
  const axes = program.axes.filter((name) => names.includes(name) || nearest(name, names));
  const partial: Program = {
    ...program,
    axes,
    dimensions: given,
    defaults: [],
    implicitEnv: false,
    mentions,
    pathNames,
  };
  return contextWarnings(partial, resolveContext(partial, settingsFrom({ ctx, env: {} }, {})), []);
}
