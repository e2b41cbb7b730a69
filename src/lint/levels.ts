/** What can be given a level, or be silenced by a comment. Errors of the compiler and the fold cannot. */
export const LINT_RULES = [
  "shadowed_rule",
  "overridden_wildcard",
  "empty_include",
  "ambiguous_tie",
  "type_change",
  "unknown_key",
  "missing_default",
  "suspicious_scope",
  "useless_remove",
  "duplicate_key",
  "plaintext_secret",
  "include_cycle",
  "unknown_value",
  "not_proven",
] as const;

export const LINT_LEVELS = ["off", "info", "warning", "error"] as const;

export type LintRuleName = (typeof LINT_RULES)[number];
export type LintLevel = (typeof LINT_LEVELS)[number];
export type LintLevels = { readonly [Name in LintRuleName]?: LintLevel | undefined };
