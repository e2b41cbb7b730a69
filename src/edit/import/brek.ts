// A brek folder as rules: one dimension for each kind of layer that it uses.
import type { Compilation } from "../../compile.js";
import { fail } from "../../diagnostics/colony-error.js";
import { BREK_LAYERS } from "../../frontends/brek.js";
import { bindings } from "../../ir/dimension.js";
import type { Bindings } from "../../ir/file.js";
import { forEachValue, isLoaderCall, type Value } from "../../ir/value.js";
import { nameList } from "../rule-text.js";
import { knownNames } from "../scope.js";
import { rulesOfLayer } from "./outline.js";
import { failImport, provenText } from "./prove.js";
import type { Imported } from "./imported.js";

const MAX_CONTEXTS = 200_000;

/** The loaders that a value calls. Each must still be a loader when it is written as `@name(…)`. */
function loadersIn(value: Value): string[] {
  const names: string[] = [];
  forEachValue(value, (call) => {
    if (call.kind !== "call") return;
    const { kind, name, argument, at } = call;
    if (!/^[A-Za-z_$][\w$-]*$/.test(name) || !isLoaderCall({ kind, name, argument, at })) {
      const hint = "rename it: a name has letters, digits, `_` and `-`, and is not that of a cast or `secret`";
      fail("import_failed", `Colony cannot call a loader named \`${name}\``, at, hint);
    }
    names.push(name);
  });
  return names;
}

/** Each dimension has one of its values or none. Contexts are grouped by how many have one. */
function roundsOf(values: ReadonlyMap<string, readonly string[]>): Bindings[][] {
  const count = [...values.values()].reduce((product, each) => product * (each.length + 1), 1);
  if (count > MAX_CONTEXTS) {
    failImport(`the layers make ${count} contexts, too many to check`, `the limit is ${MAX_CONTEXTS}`);
  }
  let contexts: Bindings[] = [bindings()];
  for (const [name, choices] of values) {
    contexts = contexts.flatMap((context) => [
      context,
      ...choices.map((value) => bindings(context, { [name]: value })),
    ]);
  }
  return Array.from({ length: values.size + 1 }, (_, size) =>
    contexts.filter((each) => Object.keys(each).length === size),
  );
}

/** With no variable set, brek takes no environment's file, where Colony would take `dev`. */
function selector(variables: readonly string[], lastResort: string): string {
  return variables.reduceRight((fallback, name) => `\${ENV:${name}:-${fallback}}`, lastResort);
}

export function importBrek(original: Compilation, heading: string): Imported {
  const { program } = original;
  const known = new Map(program.dimensions.map((dimension) => [dimension.name, knownNames(program, dimension)]));
  const used = BREK_LAYERS.filter(({ dimension }) => dimension === "env" || known.get(dimension)!.length);
  const axes = used.map(({ dimension }) => program.axes.indexOf(dimension));
  const layers = original.rules.map((rule) => ({ scope: axes.map((axis) => rule.scope[axis]!), value: rule.value! }));
  const loaders = [...new Set(layers.flatMap(({ value }) => loadersIn(value)))];

  let noEnvironment = "default";
  while (known.get("env")!.some((name) => name.toLowerCase() === noEnvironment)) noEnvironment += "_";
  const directives = [
    `@dims ${nameList(used.map(({ dimension }) => dimension))};`,
    ...used.map(({ dimension, variables }) => {
      return `@envDefaults ${dimension}="${selector(variables, dimension === "env" ? noEnvironment : "")}";`;
    }),
  ];
  const level = ({ scope }: (typeof layers)[number]): number => scope.findIndex(Boolean);
  const rules = layers.flatMap((layer) =>
    rulesOfLayer(
      layer,
      layers.filter((other) => level(other) < level(layer)),
    ),
  );
  const rounds = roundsOf(new Map(used.map(({ dimension }) => [dimension, known.get(dimension)!])));
  const notes = [
    "`BREK` and `OVERRIDE` are not read for a .colony file; `COLONY_OVERRIDE` takes their place",
    ...(loaders.length
      ? [`pass its loaders (${loaders.join(", ")}) in the \`loaders\` option, or with \`--plugin\``]
      : []),
  ];
  const text = provenText({ original, outline: { heading, directives, rules }, rounds, carry: (value) => value });
  return { text, contexts: rounds.flat().length, secrets: new Map(), notes };
}
