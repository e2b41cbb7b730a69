// The scope that a command names, and the rules that belong to it.
import type { Compilation } from "../compile.js";
import { fail } from "../diagnostics/colony-error.js";
import { didYouMean, listed, nearest } from "../diagnostics/suggest.js";
import { bindings, lineage, scopeMatches, type Dimension } from "../ir/dimension.js";
import type { Bindings } from "../ir/file.js";
import { formatPath, type KeyPath, type Scope } from "../ir/path.js";
import { isExcluded, type Declarations, type Program, type Rule } from "../ir/program.js";
import { compareRules } from "../passes/sort.js";

export function dimensionNamed({ dimensions }: Declarations, name: string): Dimension {
  const names = dimensions.map((dimension) => dimension.name);
  const hint = didYouMean(name, names) ?? `the dimensions are ${listed(names)}`;
  return (
    dimensions[names.indexOf(name)] ?? fail("unknown_dimension", `\`${name}\` is not a dimension`, undefined, hint)
  );
}

/** The values and groups that `@values` and `@extends` name. */
function declaredNames({ values = new Set(), parents }: Dimension): string[] {
  return [...new Set([...values, ...[...parents].flat(2)])];
}

/** Those too that a scope or an included file has. */
export function knownNames({ mentions }: Program, dimension: Dimension): string[] {
  const mentioned = mentions.flatMap(({ name, value }) => (name === dimension.name && value ? value : []));
  return [...new Set([...declaredNames(dimension), ...mentioned])];
}

/** A dimension that `given` does not name is `*`. */
export function scopeFrom(declarations: Declarations, given: Bindings): Scope {
  const named = new Map(Object.entries(given));
  for (const [name, value] of named) {
    const dimension = dimensionNamed(declarations, name);
    const declared = declaredNames(dimension);
    if (value === "*" || !dimension.values || declared.includes(value)) continue;
    const hint =
      didYouMean(value, declared) ?? `choose one of ${listed(declared)}, or run \`colony dim add ${name} ${value}\``;
    fail("unknown_value", `\`${value}\` is not a value of \`${name}\``, undefined, hint);
  }
  return declarations.dimensions.map(({ name }) => (named.get(name) === "*" ? null : (named.get(name) ?? null)));
}

/** An open dimension takes any value, a mistyped one too. */
export function typoNotes(program: Program, scope: Scope): string[] {
  return program.dimensions.flatMap((dimension, axis) => {
    const value = scope[axis];
    const known = knownNames(program, dimension);
    const near = value && !known.includes(value) && nearest(value, known);
    return near ? `no other rule names ${dimension.name}=${value}; did you mean \`${near}\`?` : [];
  });
}

/** The context that has a scope's values and no others. Only rules of that scope or a wider one match it. */
export function contextOf({ dimensions }: Declarations, scope: Scope): Bindings {
  return bindings(...dimensions.map(({ name }, axis) => (scope[axis] ? { [name]: scope[axis] } : {})));
}

/** The widest context within `context` that a rule matches, if there is one and it is not excluded. */
export function meeting(program: Program, context: Bindings, rule: Rule): Bindings | undefined {
  const { dimensions } = program;
  const met = bindings(context);
  for (const [name, value] of Object.entries(rule.guard.only)) if ((met[name] ??= value) !== value) return undefined;
  for (const [axis, dimension] of dimensions.entries()) {
    const [wanted, had] = [rule.scope[axis], met[dimension.name]];
    if (!wanted) continue;
    const candidates = dimension.name in rule.guard.only ? [had!] : [had ?? wanted, ...dimension.parents.keys()];
    const heir = candidates.find((name) => [wanted, had ?? wanted].every((x) => lineage(dimension, name).includes(x)));
    if (heir === undefined) return undefined;
    met[dimension.name] = heir;
  }
  return isExcluded(program, met) ? undefined : met;
}

/** A rule's scope, narrowed by the `${ctx.…}` includes that lead to it. */
export function reachOf({ dimensions }: Declarations, { scope, guard }: Rule): Scope {
  return dimensions.map(({ name }, axis) => guard.only[name] ?? scope[axis] ?? null);
}

/**
 * The rules of exactly this scope, in the order that they apply. `*.x` in a file that only `prod` includes is a rule of
 * `prod`. In a file that `dev` includes too it belongs to neither, since an edit would change both.
 */
export function rulesOfScope({ program, rules }: Compilation, scope: Scope): Rule[] {
  const { dimensions } = program;
  const wanted = formatPath(scope);
  const shared = new Set<Rule["at"]>();
  const own = new Map<Rule["at"], Rule>();
  for (const rule of rules) {
    const reach = reachOf(program, rule);
    const context = contextOf(program, reach);
    if (!scopeMatches(rule.scope, dimensions, context)) continue;
    if (!scopeMatches(scope, dimensions, context)) shared.add(rule.at);
    else if (formatPath(reach) === wanted && Object.keys(rule.guard.only).every((name) => name in context))
      own.set(rule.at, rule);
  }
  return [...own.values()].filter((rule) => !shared.has(rule.at)).sort(compareRules);
}

/** `prod.*.database.host` */
export function ruleName(scope: Scope, key: KeyPath): string {
  return `\`${formatPath([...scope, ...key])}\``;
}
