import { ColonyError } from "colony-config";

/** The `ColonyError` that a call throws. Any other outcome fails the test. */
export function failureOf(call) {
  try {
    call();
  } catch (caught) {
    if (caught instanceof ColonyError) return caught;
    throw caught;
  }
  throw new Error("the call did not fail");
}
