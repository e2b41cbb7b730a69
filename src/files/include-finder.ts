import { basename, dirname, join } from "node:path";
import { fail } from "../diagnostics/colony-error.js";
import type { Problem } from "../diagnostics/problem.js";
import { nearest } from "../diagnostics/suggest.js";
import { contextNames, type Bindings, type IncludeStatement } from "../ir/file.js";
import { displayPath } from "../source/display-path.js";
import { MAX_FILES } from "../source/limits.js";
import type { Origin } from "../source/origin.js";
import { byCodePoint } from "./code-point-order.js";
import { findCandidates } from "./discover.js";
import { glob } from "./glob.js";
import { escapeGlob, fillSegment, globText, isSafeValue, parseIncludePath, type IncludePath } from "./include-path.js";
import { isMissing, type Target } from "./real-path.js";
import type { Sandbox } from "./sandbox.js";

// Each looks at a whole folder, and a report shows no more than this.
const MAX_SUGGESTIONS = 20;

/** A file that a path names. */
export interface Found {
  /** The path before links are followed. */
  readonly named: string;
  readonly target: Target;
}

/** What is known of one include. Values are keyed by `keyOf`. */
interface Search {
  readonly path: IncludePath;
  readonly names: readonly string[];
  readonly located: Map<string, readonly Found[]>;
  /** The only files that a glob can match, so that a folder of many contexts is not searched once for each. */
  readonly suspects: Map<string, string[]>;
  discovered?: readonly Bindings[];
}

function keyOf({ names }: Search, values: Bindings): string {
  return names.map((name) => values[name]).join("\0");
}

/** Turns the paths of includes into files. It reads none of them. */
export class IncludeFinder {
  private readonly searches = new Map<IncludeStatement, Search>();
  private missing = 0;

  constructor(private readonly sandbox: Sandbox) {}

  isGlob(include: IncludeStatement): boolean {
    return this.searchOf(include).path.pattern.length > 0;
  }

  locate(include: IncludeStatement, values: Bindings): readonly Found[] {
    const search = this.searchOf(include);
    if (!search.names.every((name) => Object.hasOwn(values, name) && values[name])) return [];
    for (const name of search.names) checkValue(name, values[name]!, include);
    const key = keyOf(search, values);
    const found = search.located.get(key) ?? this.find(include, values, search.suspects.get(key));
    search.located.set(key, found);
    return found;
  }

  discover(include: IncludeStatement): readonly Bindings[] {
    const search = this.searchOf(include);
    if (search.discovered) return search.discovered;
    const ways = new Map<string, Bindings>();
    for (const { values, match } of findCandidates(search.path, this.sandbox, include.pathAt)) {
      const key = keyOf(search, values);
      ways.set(key, values);
      if (match && !search.suspects.get(key)?.push(match)) search.suspects.set(key, [match]);
    }
    const sorted = [...ways].sort(([a], [b]) => byCodePoint(a, b)).map(([, values]) => values);
    return (search.discovered = sorted.filter((values) => this.locate(include, values).length > 0));
  }

  private find(include: IncludeStatement, values: Bindings, among: readonly string[] | undefined): Found[] {
    const { sandbox } = this;
    const { pathAt: at } = include;
    const { path, names } = this.searchOf(include);
    const { folder, plain, pattern } = path;
    const start = join(folder, ...plain.map((segment) => fillSegment(segment, values)));
    const reach = (named: string): Found => ({ named, target: sandbox.reach(named, at) });
    if (pattern.length) {
      const text = globText(pattern, (name) => escapeGlob(values[name]!));
      const matches = glob({ sandbox, folder: start, pattern: text, among, at });
      if (matches.length > MAX_FILES) {
        fail("limit_exceeded", `this glob matches over ${MAX_FILES} files, the limit`, at, "narrow the pattern");
      }
      return matches.map((match) => reach(join(start, match)));
    }

    const found = reach(start);
    if (!isMissing(found.target)) return [found];
    if (include.optional || names.length) return [];
    const near = this.missing++ < MAX_SUGGESTIONS ? nearFile(start, sandbox) : undefined;
    const hint = near
      ? `did you mean \`${near}\`?`
      : "a path is relative to this file; `@include?` allows a missing one";
    return fail("include_not_found", `\`${displayPath(start)}\` does not exist`, at, hint, {
      fix: renaming(start, near, at),
    });
  }

  private searchOf(include: IncludeStatement): Search {
    let search = this.searches.get(include);
    if (!search) {
      search = {
        path: parseIncludePath(include),
        names: contextNames(include),
        located: new Map(),
        suspects: new Map(),
      };
      this.searches.set(include, search);
    }
    return search;
  }
}

function checkValue(name: string, value: string, { pathAt }: IncludeStatement): void {
  if (isSafeValue(value)) return;
  const message = `the context's \`${name}\`, ${JSON.stringify(value)}, would change the folder of this path`;
  fail("sandbox_violation", message, pathAt, "a value in a path cannot be `.` or `..`, or hold `/`, `\\` or NUL");
}

/** A hint that names a file beside the missing one, if one has nearly its name. */
export function suggestFile(missing: string, sandbox: Sandbox): string | undefined {
  const near = nearFile(missing, sandbox);
  return near && `did you mean \`${near}\`?`;
}

/** Puts that file's name at the end of the quoted path, if both names can stand in a path as they are. */
function renaming(missing: string, near: string | undefined, at: Origin): Problem["fix"] {
  const end = at.end - 1;
  const start = end - basename(missing).length;
  const isPlain = near && /^[\p{L}\p{N}_. -]+$/u.test(near) && at.source.text?.slice(start, end) === basename(missing);
  return isPlain ? { at: { source: at.source, start, end }, text: near } : undefined;
}

function nearFile(missing: string, sandbox: Sandbox): string | undefined {
  try {
    const names = sandbox.list(dirname(missing), undefined).map((entry) => entry.name);
    const wanted = basename(missing);
    return names.find((name) => name.startsWith(`${wanted}.`)) ?? nearest(wanted, names);
  } catch {
    return undefined;
  }
}
