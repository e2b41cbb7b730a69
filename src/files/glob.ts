import { dirname, join, relative, resolve } from "node:path";
import type { GlobOptions } from "tinyglobby";
import { fail } from "../diagnostics/colony-error.js";
import type { FileKind, FolderEntry } from "../source/file-system.js";
import { MAX_FILES } from "../source/limits.js";
import type { Origin } from "../source/origin.js";
import { byCodePoint } from "./code-point-order.js";
import type { Sandbox } from "./sandbox.js";

interface GlobSearch {
  readonly sandbox: Sandbox;
  /** Literal text, whatever it holds. */
  readonly folder: string;
  readonly pattern: string;
  /** Whether a wildcard also matches a leading dot. */
  readonly dot?: boolean;
  /** Paths known to hold every match. Only they are looked at. */
  readonly among?: readonly string[] | undefined;
  readonly at: Origin;
}

type Listing = ReadonlyMap<string, FileKind>;

/**
 * The matches, relative to the folder, with `/`, in code-point order. A match is anything but a folder, so that a
 * pipe or a broken link is reported when it is read.
 * tinyglobby hides errors and follows any link, so it walks a view in which the sandbox has already done both.
 */
export function glob({ sandbox, folder, pattern, dot = false, among, at }: GlobSearch): string[] {
  const { globSync } = require("tinyglobby") as typeof import("tinyglobby");
  const cwd = resolve("/view");
  const failures: unknown[] = [];
  const known = among && listingsOf(among, folder);
  // `!(x)` would match a hidden file too.
  const seesHidden = dot || /(?:^|[/{,(|[])\./.test(pattern);
  let listed = 0;

  function kindsOf(parent: string, { name, kind }: FolderEntry): FileKind[] {
    if (kind !== "link") return [kind];
    const target = sandbox.follow(join(parent, name));
    // What lies outside is not looked at: it is a violation if the pattern could match it as either.
    if (!sandbox.holds(target)) return ["file", "folder"];
    if (target.stat?.kind !== "folder") return ["file"];
    return pattern.includes("**") && isOnTheWay(target.path, parent) ? [] : ["folder"];
  }

  function isOnTheWay(real: string, path: string): boolean {
    return sandbox.follow(path).path === real || (path.length > folder.length && isOnTheWay(real, dirname(path)));
  }

  function readdirSync(viewed: string): object[] {
    if (failures.length) return [];
    try {
      if (++listed > MAX_FILES) {
        fail("limit_exceeded", `this glob searches over ${MAX_FILES} folders, the limit`, at, "narrow the pattern");
      }
      const path = join(folder, relative(cwd, viewed));
      const entries = known
        ? Array.from(known.get(path) ?? [], ([name, kind]) => ({ name, kind }))
        : sandbox.list(path, at);
      return entries
        .filter(({ name }) => seesHidden || !name.startsWith("."))
        .flatMap((entry) => kindsOf(path, entry).map((kind) => dirent(entry.name, kind)));
    } catch (caught) {
      failures.push(caught);
      return [];
    }
  }

  const fs = { readdirSync } as unknown as GlobOptions["fs"];
  const matches = globSync(pattern, { cwd, fs, dot, expandDirectories: false, debug: false });
  if (failures.length) throw failures[0];
  return matches.sort(byCodePoint);
}

/** The folders on the way to these files, holding nothing else. */
function listingsOf(files: readonly string[], root: string): ReadonlyMap<string, Listing> {
  const listings = new Map<string, Map<string, FileKind>>();
  for (const file of files) {
    let folder = root;
    file.split("/").forEach((name, index, names) => {
      const listing = listings.get(folder) ?? new Map<string, FileKind>();
      listings.set(folder, listing.set(name, index < names.length - 1 ? "folder" : "file"));
      folder = join(folder, name);
    });
  }
  return listings;
}

function dirent(name: string, kind: FileKind): object {
  return { name, isFile: () => kind !== "folder", isDirectory: () => kind === "folder", isSymbolicLink: () => false };
}
