// Lists the secrets of a scope, and fetches those of one key.
import type { Compilation } from "../compile.js";
import { fail, throwErrors } from "../diagnostics/colony-error.js";
import type { Bindings } from "../ir/file.js";
import { formatPath, startsWith, type KeyPath, type Scope } from "../ir/path.js";
import { holdsSecret, type Found, type Interpolation,  } from "../ir/resolved.js";
import { fold } from "../passes/fold.js";
import { inheritsFromContext } from "../passes/inherit.js";
import { interpolate } from "../passes/interpolate.js";
import { selectStages } from "../passes/sort.js";
import { foldOnce } from "../runtime/fold-cache.js";
import { LoadInputs } from "../runtime/inputs.js";
import { overrideRules } from "../runtime/overrides.js";
import type { Settings } from "../runtime/settings.js";
import { prober } from "./review.js";
import { contextOf, meeting } from "./scope.js";
import { referencesIn, secretsIn, type Reference } from "./secret-references.js";
import { hintForAbsent } from "./unset.js";

/** The references at or below `prefix` that some context of the scope uses, each once. */
export function listSecrets(compilation: Compilation, scope: Scope, prefix: KeyPath): Reference[] {
  const { program, rules } = compilation;
  const references = referencesIn(rules).filter(({ key }) => startsWith(key, prefix));
  const keys = references.map(({ key }) => key);
  const probe = prober(compilation, keys);
  const probes = new Map<string, ReturnType<typeof probe>>();
  const isUsed = ({ rule, key, part }: Reference): boolean => {
    const context = meeting(program, contextOf(program, scope), rule);
    if (!context) return false;
    const identity = JSON.stringify(context);
    if (!probes.has(identity)) probes.set(identity, probe(context));
    return secretsIn(probes.get(identity)!.valueAt(key)).some((found) => found.part === part);
  };
  const used = scope.some(Boolean) ? references.filter(isUsed) : references;
  const once = new Map(used.map((reference) => [reference.part, reference] as const).reverse());
  return [...once.values()].reverse();
}

/** Interpolation is lazy, so looking up one key asks only for the secrets that go into it. */
async function lookUp(
  compilation: Compilation,
  context: Bindings,
  key: KeyPath,
  settings: Settings,
): Promise<Found | undefined> {
  const { program, project } = compilation;
  const inherits = inheritsFromContext(program.dimensions, context) ? program.dimensions : undefined;
  const { tree, problems } = fold(overrideRules(program, settings), foldOnce(selectStages(program, context), inherits));
  throwErrors(problems);
  const providers = [...(settings.host.providers ?? []), ...project.providers];
  let values: Interpolation;
  let found: Found | undefined;
  // A first pass with no provider: a path with a hole in it must not be asked for, since it may name another secret.
  for (const withholdSecrets of [true, false]) {
    const inputs = new LoadInputs({ ...settings, host: { providers }, withholdSecrets }, context);
    do {
      await Promise.all(inputs.waits.splice(0).map(({ promise }) => promise));
      values = interpolate(tree, inputs.forInterpolation());
      found = values.lookup(key);
    } while (inputs.waits.length);
    throwErrors(
      values.problems.map((problem) => ({
        ...problem,
        severity: problem.code === "unknown_interpolation" ? problem.severity : "error",
        hint: problem.code === "unknown_ctx" ? "name it with `-c`" : problem.hint,
      })),
    );
  }
  return found;
}

export async function fetchSecret(
  compilation: Compilation,
  scope: Scope,
  key: KeyPath,
  settings: Settings,
): Promise<unknown> {
  const found = await lookUp(compilation, contextOf(compilation.program, scope), key, settings);
  if (found && holdsSecret(found)) return found.value;
  const [name, where] = [formatPath(key), `in the scope \`${formatPath(scope)}\``];
  return found
    ? fail("key_not_found", `\`${name}\` is no secret ${where}`, found.rule.at, "read it with `colony get`")
    : fail("key_not_found", `\`${name}\` is absent ${where}`, undefined, hintForAbsent(compilation, key));
}
