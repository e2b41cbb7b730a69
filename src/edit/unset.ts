// Takes a key, and all below it, out of the rules of one scope.
import type { Compilation } from "../compile.js";
import { fail } from "../diagnostics/colony-error.js";
import { didYouMean, listed } from "../diagnostics/suggest.js";
import { formatPath, startsWith, type KeyPath, type Scope } from "../ir/path.js";
import type { Rule } from "../ir/program.js";
import { removeStatement } from "../syntax/edit.js";
import type { Draft, Plan } from "./draft.js";
import { removeEntry } from "./entry-text.js";
import { review } from "./review.js";
import { reachOf, ruleName, rulesOfScope } from "./scope.js";
import { changedFiles } from "./set.js";
import { entryFor, leavesOf } from "./values.js";

/** An `@unset` is left alone: without it, the key would come back. */
function holds(rule: Rule, key: KeyPath): boolean {
  return !!rule.value && (startsWith(rule.key, key) || !!entryFor(rule, key));
}

/** For a key that a scope lacks: the scopes that have it, or the name that was probably meant. */
export function hintForAbsent({ program, rules }: Compilation, key: KeyPath): string | undefined {
  const scopes = rules.filter((rule) => holds(rule, key)).map((rule) => `\`${formatPath(reachOf(program, rule))}\``);
  if (scopes.length) return `it is set in ${listed([...new Set(scopes)])}; name the scope with \`-c\``;
  const leaves = rules.flatMap(({ key: at, value }) => (value ? leavesOf({ key: at, value }) : []));
  return didYouMean(formatPath(key), new Set(leaves.map((leaf) => formatPath(leaf.key))));
}

function removeRules(draft: Draft, rules: readonly Rule[]): Draft {
  const lastFirst = rules.map(({ at }) => at).sort((a, b) => b.start - a.start);
  for (const path of new Set(lastFirst.map(({ source }) => source.path))) {
    const spans = lastFirst.filter(({ source }) => source.path === path);
    draft = draft.edit(path, (text) => spans.reduce(removeStatement, text));
  }
  return draft;
}

export function planUnset(before: Draft, scope: Scope, key: KeyPath): Plan {
  const holders = (draft: Draft): Rule[] => rulesOfScope(draft.compilation, scope).filter((rule) => holds(rule, key));
  const found = holders(before);
  if (!found.length) {
    const message = `no rule of the scope \`${formatPath(scope)}\` sets \`${formatPath(key)}\``;
    fail("key_not_found", message, undefined, hintForAbsent(before.compilation, key));
  }
  let draft = removeRules(
    before,
    found.filter((rule) => startsWith(rule.key, key)),
  );
  // One at a time, since a key that stands twice in an object shows only once.
  for (let rule; (rule = holders(draft).at(-1));) {
    const message = `\`${formatPath(key)}\` cannot be taken out of this object without changing other keys`;
    draft =
      removeEntry(draft, rule, key) ?? fail("edit_refused", message, entryFor(rule, key)!.at, "remove it by hand");
  }
  const notes = review(before.compilation, draft.compilation, scope, [{ key }]);
  return { draft, notes, summary: `Removed ${ruleName(scope, key)} from ${changedFiles(draft)}` };
}
