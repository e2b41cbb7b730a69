import { isContainer, member, valueAt } from "../data/plain.js";
import { didYouMean } from "../diagnostics/suggest.js";
import { parseExact, textOf } from "./exact-json.js";
import type { SecretOutcome, SecretValue } from "./types.js";

export function fieldsOf(secret: SecretValue): unknown {
  return secret.fields ?? parseExact(secret.value);
}

/** A field that is not there is "not found", never the whole secret. */
export function pickField(secret: SecretValue, field: string | undefined): SecretOutcome {
  if (field === undefined) return { status: "found", value: secret.value };
  const fields = fieldsOf(secret);
  if (!isContainer(fields))
    return { status: "not_found", hint: "the secret is not a JSON object, so it has no fields" };
  const exact = member(fields, field);
  const value = exact === undefined ? valueAt(fields, field.split(".")) : exact;
  if (value !== undefined && value !== null) return { status: "found", value: textOf(value) };
  const hint = didYouMean(field, Object.keys(fields)) ?? "the secret exists, but has no value in that field";
  return { status: "not_found", hint };
}
