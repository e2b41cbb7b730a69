// Clipanion reads `-5` as an option. No argument can hold a NUL, so one marks a negative number as a value.
const MARK = "\0";

export function markNegativeNumbers(args: readonly string[]): string[] {
  return args.map((text) => (/^-\.?\d/.test(text) ? MARK + text : text));
}

/** An argument as it was typed. */
export function unmarked(text: string): string {
  return text.startsWith(MARK) ? text.slice(MARK.length) : text;
}
