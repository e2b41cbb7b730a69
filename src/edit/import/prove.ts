// Folds the source and the new text in every context, mends what the two formats merge differently, and proves the result.
import type { Compilation } from "../../compile.js";
import { ColonyError } from "../../diagnostics/colony-error.js";
import { error, isError, type Problem } from "../../diagnostics/problem.js";
import { describeContext } from "../../ir/dimension.js";
import type { Bindings } from "../../ir/file.js";
import { formatPath, type KeyPath } from "../../ir/path.js";
import { valueOf, type TreeNode } from "../../ir/tree.js";
import type { Value } from "../../ir/value.js";
import type { Folded } from "../../passes/fold.js";
import { selectStages } from "../../passes/sort.js";
import { cachingFolder } from "../../runtime/fold-cache.js";
import type { NewRule } from "../rule-text.js";
import { isSameValue, leavesOf } from "../values.js";
import { compileText, outlineText, wholeKeys, withRules, withTiesMarked, type Outline } from "./outline.js";

interface Conversion {
  readonly original: Pick<Compilation, "program">;
  readonly outline: Outline;
  /** Every context that the source tells apart. A rule for one of them reaches only those of later rounds. */
  readonly rounds: readonly (readonly Bindings[])[];
  /** A value of the source, as the new file must have it. */
  readonly carry: (value: Value) => Value;
}

interface Difference {
  readonly key: KeyPath;
  readonly value: Value | undefined;
}

export function failImport(message: string, hint?: string, reasons: readonly Problem[] = []): never {
  throw new ColonyError([error("import_failed", message, undefined, hint), ...reasons]);
}

/** No dimension of an import has a parent with a more specific rule, so there is no inherited conflict to look for. */
export function folderOf({ program }: Pick<Compilation, "program">): (context: Bindings) => Folded {
  const folder = cachingFolder();
  return (context) => folder(selectStages(program, context), undefined);
}

type Differ = (expected: TreeNode, actual: TreeNode) => Difference[];

/** Contexts share most of their nodes, so a pair that was found equal is not walked again. */
function differ(carry: Conversion["carry"], isWhole?: (key: KeyPath) => boolean): Differ {
  const equal = new WeakMap<TreeNode, TreeNode>();
  const compare = (expected: TreeNode | undefined, actual: TreeNode | undefined, key: KeyPath): Difference[] => {
    if (expected && actual && equal.get(expected) === actual) return [];
    let found: Difference[];
    if (expected?.kind === "object" && actual?.kind === "object" && !isWhole?.(key)) {
      const names = new Set([...expected.children.keys(), ...actual.children.keys()]);
      found = [...names].flatMap((name) =>
        compare(expected.children.get(name), actual.children.get(name), [...key, name]),
      );
    } else {
      const value = expected && carry(valueOf(expected));
      found = isSameValue(value, actual && valueOf(actual)) ? [] : [{ key, value }];
    }
    if (!found.length && expected && actual) equal.set(expected, actual);
    return found;
  };
  return (expected, actual) => compare(expected, actual, []);
}

function refuseErrors(problems: readonly Problem[], where = ""): void {
  const errors = problems.filter(isError);
  if (errors.length) failImport(`the result would not load${where}, so nothing was written`, undefined, errors);
}

function compiled(outline: Outline): Compilation {
  const compilation = compileText(outlineText(outline));
  refuseErrors(compilation.problems);
  return compilation;
}

function mend({ original, outline, rounds, carry }: Conversion): Outline {
  const expected = folderOf(original);
  const isWhole = wholeKeys(outline.rules.flatMap(({ key, value }) => leavesOf({ key, value: value! })));
  for (const contexts of rounds) {
    const result = compiled(outline);
    const [actual, differences] = [folderOf(result), differ(carry, isWhole)];
    const repairs = contexts.flatMap((context) => {
      const scope = result.program.dimensions.map(({ name }) => context[name] ?? null);
      const found = differences(expected(context).tree, actual(context).tree);
      return found.map((each): NewRule => ({ ...each, scope, op: each.value ? "=" : "@unset" }));
    });
    outline = withRules(outline, repairs);
  }
  return withTiesMarked(outline, compiled(outline));
}

/** Fails unless the text gives every context the values that the source gives it. */
export function prove({ original, rounds, carry }: Omit<Conversion, "outline">, text: string): void {
  const result = compileText(text);
  refuseErrors(result.problems);
  const [expected, actual, differences] = [folderOf(original), folderOf(result), differ(carry)];
  for (const context of rounds.flat()) {
    const where = Object.keys(context).length ? ` for ${describeContext(context)}` : "";
    const [was, now] = [expected(context), actual(context)];
    refuseErrors([...was.problems, ...now.problems], where);
    const [first] = differences(was.tree, now.tree);
    if (first) failImport(`\`${formatPath(first.key)}\` would resolve differently${where}, so nothing was written`);
  }
}

export function provenText(conversion: Conversion): string {
  const text = outlineText(mend(conversion));
  prove(conversion, text);
  return text;
}
