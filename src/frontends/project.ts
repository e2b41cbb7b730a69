import { resolve } from "node:path";
import { fail } from "../diagnostics/colony-error.js";
import { suggestFile } from "../files/include-finder.js";
import { isMissing } from "../files/real-path.js";
import type { FileIr, IncludeHost } from "../ir/file.js";
import type { SecretProvider } from "../secrets/types.js";
import { displayPath } from "../source/display-path.js";
import { parseColony } from "../syntax/parse.js";
import { dataFormatOf, lowerDataFile } from "./data-file.js";
import { FileHost, type Dialect, type ProjectOptions } from "./file-host.js";

export type { FileCache, ProjectOptions } from "./file-host.js";

/** A config's files, in whatever format they are kept, ready for the passes. */
export interface Project {
  /** A data file as the entry is of the kind `colony`. */
  readonly kind: "colony" | "brek" | "keyshelf";
  readonly entry: FileIr;
  readonly host: IncludeHost;
  /** The variables that hold JSON overrides, applied in order. */
  readonly overrideVariables: readonly string[];
  /** The front end's own. */
  readonly providers: readonly SecretProvider[];
}

/** An entry that is there but cannot be read comes back like any such file: with a problem and no statements. */
export function openProject(entry: string, options: ProjectOptions = {}): Project {
  const host = new FileHost(options, colonyDialect);
  const path = resolve(entry);
  const target = host.sandbox.follow(path);
  if (isMissing(target) && !target.linked) {
    const hint = suggestFile(path, host.sandbox) ?? "name the file with `entry` or `--entry`, or run `colony init`";
    fail("entry_not_found", `the entry \`${displayPath(path)}\` does not exist`, undefined, hint);
  }
  const file = host.openTarget(path, target);
  return { kind: "colony", entry: file, host, overrideVariables: ["COLONY_OVERRIDE"], providers: [] };
}

/** A link's own name says what it holds; failing that, its target's does. */
function colonyDialect(named: string, real: string): Dialect {
  const format = named.endsWith(".colony") ? undefined : (dataFormatOf(named) ?? dataFormatOf(real));
  return { name: format ?? "colony", lower: format ? (source) => lowerDataFile(source, format) : parseColony };
}
