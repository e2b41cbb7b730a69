import { nodeFileSystem } from "./node-file-system.js";
import { readTarget } from "./read-text.js";
import { isMissing, linkFollower } from "./real-path.js";

export function parseDotenv(text: string): Record<string, string> {
  const { parse } = require("dotenv") as typeof import("dotenv");
  // The default parser is a regular expression that takes quadratic time on blank lines.
  return parse(text, { fast: true });
}

/** The variables of the `dotenv` option's files. A later file wins, and a missing one is skipped. */
export function readDotenv(option: true | string | readonly string[]): Record<string, string> {
  const variables = Object.create(null) as Record<string, string>;
  const follow = linkFollower(nodeFileSystem);
  for (const path of option === true ? [".env", ".env.local"] : [option].flat()) {
    const target = follow(path);
    // A folder named `.env` is a Python environment, not a mistake.
    if (isMissing(target) || (option === true && target.stat?.kind === "folder")) continue;
    Object.assign(variables, parseDotenv(readTarget(target).text));
  }
  return variables;
}
