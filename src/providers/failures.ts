import { fail } from "../diagnostics/colony-error.js";

/** The store could not be asked, or refused. Neither text may hold a secret. */
export function failToFetch(reason: string, hint?: string): never {
  return fail("secret_fetch_error", reason, undefined, hint);
}

/** The store answered that it has no such secret. */
export function failNotFound(hint: string): never {
  throw Object.assign(new Error(`the secret was not found: ${hint}`), { code: "NOT_FOUND", hint });
}
