import { fail } from "../diagnostics/colony-error.js";
import { groupsOf, scopeMatches } from "../ir/dimension.js";
import { guardHolds } from "../ir/guard.js";
import type { Problem } from "../diagnostics/problem.js";
import type { Program, Rule } from "../ir/program.js";
import type { Interpolation, Resolved } from "../ir/resolved.js";
import { constantOf, type ObjectNode } from "../ir/tree.js";
import { fold } from "../passes/fold.js";
import { inheritsFromContext } from "../passes/inherit.js";
import { interpolate } from "../passes/interpolate.js";
import { selectStages, type Stage } from "../passes/sort.js";
import { verifyAssertion, verifyRequirement, type Verdict } from "../passes/verify.js";
import { resolveContext, type Context } from "./context.js";
import { checkPathValues, contextWarnings } from "./context-warnings.js";
import { foldOnce, type Folder } from "./fold-cache.js";
import { LoadInputs } from "./inputs.js";
import { overrideRules } from "./overrides.js";
import type { Settings } from "./settings.js";
import type { Waiting } from "./waiting.js";
import { stopOnErrors } from "./warnings.js";

// Each round walks the whole tree.
const MAX_ROUNDS = 250;

/** One context, resolved. */
export interface Evaluation {
  readonly context: Context;
  readonly stages: readonly Stage[];
  readonly overrides: readonly Rule[];
  readonly tree: ObjectNode;
  readonly root: Resolved;
  readonly warnings: readonly Problem[];
  /** The number of `@require` and `@assert` checks that hang on a withheld secret. */
  readonly undecided: number;
  /** The secrets that were read. */
  readonly secrets: Iterable<string>;
}

function verify(
  { requirements, assertions, dimensions }: Program,
  { values: context }: Context,
  values: Interpolation,
): Verdict[] {
  const required = requirements.filter(({ guard }) => guardHolds(guard, context));
  const asserted = assertions.filter(
    ({ guard, scope }) => guardHolds(guard, context) && scopeMatches(scope, dimensions, context, groupsOf),
  );
  return [
    ...required.map((each) => verifyRequirement(each, values, context)),
    ...asserted.map((each) => verifyAssertion(each, values)),
  ];
}

/** The passes that depend on a context, in order. */
export function* evaluate(program: Program, settings: Settings, folder: Folder = foldOnce): Waiting<Evaluation> {
  const context = resolveContext(program, settings);
  checkPathValues(program, context);
  const stages = selectStages(program, context.values);
  const problems = contextWarnings(program, context, stages);
  for (const { guard, problem } of program.notices) {
    const isWanted = problem.code !== "skipped_include" || settings.warnOnSkippedIncludes;
    if (isWanted && guardHolds(guard, context.values)) problems.push(problem);
  }

  const overrides = overrideRules(program, settings);
  const ruled = folder(
    stages,
    inheritsFromContext(program.dimensions, context.values) ? program.dimensions : undefined,
  );
  const { tree, problems: foldProblems } = overrides.length ? fold(overrides, ruled) : ruled;
  stopOnErrors(problems, foldProblems);

  let root = constantOf(tree);
  if (root && !program.requirements.length && !program.assertions.length) {
    return { context, stages, overrides, tree, root, warnings: problems, undecided: 0, secrets: [] };
  }

  // Each round asks for every secret and loader that it can reach, so they run side by side.
  const inputs = new LoadInputs(settings, context.values);
  let values: Interpolation;
  let rounds = 0;
  do {
    if (rounds++ > MAX_ROUNDS) {
      const message = `loaders wait for each other in a chain of over ${MAX_ROUNDS}, the limit`;
      fail("limit_exceeded", message, inputs.waits[0]!.at, "do several steps in one loader");
    }
    if (inputs.waits.length) yield inputs.waits.splice(0);
    values = interpolate(tree, inputs.forInterpolation());
    root = values.lookup([])!;
  } while (inputs.waits.length);
  stopOnErrors(problems, values.problems);

  const verdicts = verify(program, context, values);
  stopOnErrors(
    problems,
    verdicts.filter((verdict) => typeof verdict === "object"),
  );
  const undecided = verdicts.filter((verdict) => verdict === "undecided").length;
  return { context, stages, overrides, tree, root, warnings: problems, undecided, secrets: inputs.secrets };
}
