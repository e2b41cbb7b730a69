// No credential is written in a file. A message names the key and the kind, and never the value.
import { warning, type Problem } from "../../diagnostics/problem.js";
import { formatPath } from "../../ir/path.js";
import type { Credential } from "../credentials.js";

export function plaintextSecret(credentials: readonly Credential[]): Problem[] {
  const hint = "read it from a variable or a secret store; if it is real and was ever committed, replace it";
  return credentials.map(({ key, kind, at }) =>
    warning("plaintext_secret", `\`${formatPath(key)}\` holds ${kind} in plain text`, at, hint),
  );
}
