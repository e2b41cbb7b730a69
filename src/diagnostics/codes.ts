/** Every diagnostic code, with what it means. Only its types reach the runtime; the docs are tested against it. */
export const CODES = {
  // Reading files
  entry_not_found: "The entry file does not exist.",
  read_error: "A file or folder cannot be read, or is not a regular file.",
  write_error: "A file cannot be written, or would be overwritten.",
  bad_encoding: "A file is neither UTF-8 nor UTF-16.",
  limit_exceeded: "The input is past a limit on size, count or nesting.",
  sandbox_violation: "A path leads outside `basePath`, or a context value would change a path's folder.",
  // Syntax
  syntax_error: "The text does not follow the grammar.",
  ambiguous_word: "A bare word such as `yes` or `False` could mean a boolean, null or a string.",
  unsafe_number: "JSON cannot carry this number exactly.",
  forbidden_key: "A key is named `__proto__`.",
  bad_data_file: "An included data file does not hold one object of JSON values.",
  // Includes
  include_not_found: "A plain include names a file that does not exist.",
  bad_include: "An include path is malformed, or holds a placeholder other than `${ctx.…}`.",
  include_cycle: "A file includes itself, directly or through others.",
  skipped_include: "A file is included a second time. Reported only with `warnOnSkippedIncludes`.",
  misplaced_directive: "A file that is included by context holds a directive that shapes the context.",
  // Dimensions and contexts
  dims_conflict: "Two `@dims` differ, or one names a dimension twice.",
  unknown_dimension: "A directive or an edit names something that is not a dimension.",
  bad_scope: "A rule has too few segments, or `*` in its key.",
  unknown_value: "A scope or context uses a value that `@values` does not list.",
  missing_ctx: "A closed dimension has no value in the context.",
  excluded_context: "The context is taken out by `@exclude`.",
  extends_cycle: "`@extends` forms a loop.",
  suspicious_ctx: "No rule has the context's value, but one has it in another case or as its usual twin.",
  unknown_ctx: "A context name is given that nothing uses, or is read but has no value.",
  // The fold
  path_through_list: "A rule writes below a list.",
  opaque_value: "A rule changes part of a value whose shape is not known until load.",
  inherited_conflict: "A rule inherited from a parent context overwrites one that names the child.",
  // Interpolation
  unset_env_var: "`${ENV:NAME}` reads a variable that is not set.",
  missing_env_var: "`${ENV:NAME:?}` reads a variable that is unset or empty.",
  blocked_env_var: "A variable is outside `allowedEnvVars`.",
  unknown_var: "`${VAR:NAME}` reads a name that `vars` lacks.",
  blocked_var: "A name is outside `allowedVars`.",
  unknown_interpolation: "A `${…}` is no placeholder that Colony knows, and stays as written.",
  unknown_reference: "`${self.…}` names a key that is absent.",
  bad_reference: "`${self.…}` inside text names a list or an object.",
  reference_cycle: "References form a loop.",
  bad_cast: "A cast cannot read its text.",
  unknown_loader: "A call names no cast and no loader.",
  loader_error: "A loader threw, or returned nothing.",
  async_required: "A synchronous load needs a secret, loader or schema that must be waited for.",
  // Secrets
  unknown_provider:
    "A secret's prefix has no provider. It is a warning, except with `--reveal` and in `program.resolve`.",
  secret_not_found: "The store has no such secret or field. In the library, `secrets.onNotFound` sets the level.",
  secret_fetch_error: "The store could not be asked, or refused.",
  blocked_secret: "A secret is outside `allowedSecrets`.",
  secret_in_artifact: "`compile` would put a secret's placeholder in a resolved artifact.",
  bad_secret_store: "The local secret store is damaged, or of an unknown version.",
  // Checks
  missing_required: "A key named by `@require` is absent or null, or a variable or secret in it has no value.",
  assertion_failed: "An `@assert` does not hold.",
  schema_failed: "The `schema` option rejected the config.",
  not_proven: "A whole-program analysis ran out of its work budget.",
  // Callers and commands
  bad_option: "An option, or a variable such as `COLONY_CTX`, is wrong or misspelt.",
  bad_plugin: "A `--plugin` module cannot be loaded, or exports nothing of use.",
  key_not_found: "The key asked for is absent.",
  bad_output: "A value cannot be written in the chosen format.",
  bad_revision: "`diff --against` cannot read that revision.",
  edit_refused: "An edit would lose data or break the config, so nothing was changed.",
  import_failed: "`import` cannot read its source, or the result would resolve differently.",
  unsupported_version: "A compiled module has a format version that this release does not know.",
  // Lint
  parse_error: "A syntax error, as lint reports it.",
  shadowed_rule: "A rule is overwritten wherever it matches.",
  overridden_wildcard: "A wildcard rule loses for every value of a dimension.",
  empty_include: "An include matches no file.",
  ambiguous_tie: "Only source order decides between two rules of different scopes.",
  type_change: "A key's type differs between contexts, or a list mixes types.",
  unknown_key: "A rule overrides a key that has no default, and a near name has one.",
  missing_default:
    "A key has no default. The rule is off unless asked for, and its findings have the type `unknown_key`.",
  suspicious_scope: "A scope looks forgotten or mistyped.",
  useless_remove: "A `-=` or `@unset` never removes anything.",
  duplicate_key: "A key stands twice in one object.",
  plaintext_secret: "A credential is written in the file.",
  // Editors
  not_included: "No entry includes the open file, so it borrows an entry's dimensions.",
} as const;

export type Code = keyof typeof CODES;
