import type { Origin } from "../source/origin.js";
import type { Code } from "./codes.js";
import { error, isError, toDiagnostic, type Diagnostic, type Problem, type ProblemDetails } from "./problem.js";
import { renderProblems } from "./render.js";

// Shared by the ESM, CommonJS and runtime builds, so that `instanceof` holds between them.
const PROBLEMS = Symbol.for("colony.problems");

/** Every failure that Colony reports. The message shows each diagnostic with its source. */
export class ColonyError extends Error {
  override readonly name: string = "ColonyError";
  /** The first diagnostic's code. */
  readonly code: string;
  readonly diagnostics: Diagnostic[];

  static {
    // Node prints the class's name, which the build shortens.
    Object.defineProperty(this, "name", { value: "ColonyError" });
  }

  constructor(problems: readonly Problem[], options?: ErrorOptions) {
    super(renderProblems(problems), options);
    this.code = problems[0]!.code;
    this.diagnostics = problems.map(toDiagnostic);
    // Behind a function, so that no logger can walk from the error to the text of a file.
    Object.defineProperty(this, PROBLEMS, { value: () => problems });
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    return typeof value === "object" && value !== null && PROBLEMS in value;
  }
}

/** The problems behind a caught `ColonyError`. Anything else is a bug, and is thrown on. */
export function problemsOf(caught: unknown): readonly Problem[] {
  if (!(caught instanceof ColonyError)) throw caught;
  return (caught as unknown as { [PROBLEMS]: () => readonly Problem[] })[PROBLEMS]();
}

/** The result of `work`, or `undefined` if it throws a `ColonyError`. */
export function unlessFaulty<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (caught) {
    return void problemsOf(caught);
  }
}

export function fail(code: Code, message: string, at?: Origin, hint?: string, details?: ProblemDetails): never {
  throw new ColonyError([error(code, message, at, hint, details)]);
}

export function throwErrors(problems: readonly Problem[]): void {
  if (problems.some(isError)) throw new ColonyError(problems.filter(isError));
}

/** The text of something that foreign code threw. */
export function reasonOf(caught: unknown): string {
  return String((caught as Error | undefined)?.message ?? caught);
}
