import { isContainer } from "../data/plain.js";
import { fail } from "../diagnostics/colony-error.js";
import { didYouMean, listed } from "../diagnostics/suggest.js";

type Kind = "text" | "duration" | "object";

/** `setTimeout` fires at once when given more. */
export const LONGEST_TIMEOUT = 2 ** 31 - 1;

const EXPECTED = { text: "a string", duration: "a positive number of milliseconds", object: "an object" };

function isKind(value: unknown, kind: Kind): boolean {
  if (kind === "duration") return typeof value === "number" && value > 0 && value <= LONGEST_TIMEOUT;
  return kind === "text" ? typeof value === "string" : isContainer(value);
}

/** A copy of a provider's options, checked. Messages name an option and never show its value, which may be a token. */
export function checkedOptions<T extends object>(owner: string, options: T, kinds: Record<keyof T, Kind>): T {
  if (!isContainer(options)) fail("bad_option", `${owner} takes an object of options`);
  const names = Object.keys(kinds);
  for (const [name, value] of Object.entries(options)) {
    if (!names.includes(name)) {
      const hint = didYouMean(name, names) ?? `its options are ${listed(names)}`;
      fail("bad_option", `${owner} has no option \`${name}\``, undefined, hint);
    }
    const kind = kinds[name as keyof T];
    if (value !== undefined && !isKind(value, kind)) {
      fail("bad_option", `the option \`${name}\` of ${owner} must be ${EXPECTED[kind]}`);
    }
  }
  return { ...options };
}
