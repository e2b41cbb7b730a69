import { basename } from "node:path";
import { lintColony } from "colony-config";
import { expect, test } from "vitest";
import { project } from "./project.js";

/** The issues of a project, with each file named without its folder. */
export async function lint(files, options = {}) {
  const { issues } = await lintColony({ entry: project(files).entry, ...options });
  return issues.map((issue) => ({ ...issue, file: basename(issue.file) }));
}

/** `type:line` for each issue, with the file's name before the line unless it is the entry. */
export async function found(files, options) {
  const issues = await lint(files, options);
  return issues.map(({ type, file, line }) => `${type}:${file === "app.colony" ? "" : `${file}:`}${line}`);
}

/** A source with one line for each `;` or `⏎` and the space after it, so that a case fits on one line of a table. */
export function lines(text) {
  return text.replace(/; /g, ";\n").replace(/ ?⏎ ?/g, "\n");
}

/** One test for each row: a source, and then its findings as `type:line`. */
export function cases(table) {
  test.each(table)("%s", async (source, ...expected) => expect(await found(lines(source))).toEqual(expected));
}
