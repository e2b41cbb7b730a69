import { cast } from "../data/casts.js";
import { isPlainObject } from "../data/plain.js";
import { fail } from "../diagnostics/colony-error.js";
import { literalValue } from "../ir/foreign.js";
import { ALWAYS } from "../ir/guard.js";
import type { Program, Rule } from "../ir/program.js";
import { namedOrigin } from "../source/origin.js";
import type { Settings } from "./settings.js";

export function overrideRule(
  dimensions: readonly unknown[],
  { key, value, at }: Pick<Rule, "key" | "value" | "at">,
): Rule {
  const scope = dimensions.map(() => null);
  return { op: "|=", scope, key, value, specificity: scope.length + 1, depth: 0, order: 0, guard: ALWAYS, at };
}

/** The overrides of one load, in the order that they apply. */
export function overrideRules({ dimensions, overrideVariables }: Program, settings: Settings): Rule[] {
  const rules: Rule[] = [];
  const add = (name: string, data: unknown): void => {
    const at = namedOrigin(name);
    if (!isPlainObject(data))
      fail(
        "bad_option",
        `\`${name}\` must hold a JSON object whose numbers are safe`,
        at,
        'write `{"server":{"port":8080}}`',
      );
    rules.push(overrideRule(dimensions, { key: [], value: literalValue(data, at), at }));
  };
  for (const alternatives of overrideVariables) {
    const name = alternatives.split("|").find((each) => settings.readEnv(each)?.trim());
    if (name) add(name, cast("json", settings.readEnv(name)!));
  }
  if (settings.overrides) add("overrides", settings.overrides);
  for (const assignment of settings.assignments ?? []) rules.push(overrideRule(dimensions, assignment));
  return rules;
}
