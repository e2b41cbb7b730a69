// Where the entry of a file may be.
import { dirname, join, sep } from "node:path";
import { byCodePoint } from "../files/code-point-order.js";
import { errorCode } from "../files/system-error.js";
import { USUAL_ENTRIES } from "../files/usual-entries.js";
import type { FileSystem, FolderEntry } from "../source/file-system.js";

const SKIPPED_FOLDER = /^(?:\.|(?:node_modules|dist|build|target|vendor|coverage)$)/;
const MAX_FOLDERS = 1000;
const MAX_FILES = 2000;
const LEVELS_WITHOUT_ROOT = 4;

/** The folders above a path, nearest first. */
export function foldersAbove(path: string): string[] {
  const folders = [];
  for (let below = path; dirname(below) !== below; below = dirname(below)) folders.push(dirname(below));
  return folders;
}

export function isInside(folder: string, path: string): boolean {
  return path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

/** What the command line takes for the entry when it runs in a folder. */
export function usualEntriesIn(folder: string): string[] {
  return USUAL_ENTRIES.map((name) => join(folder, name));
}

/** A folder that cannot be listed holds nothing of use to an editor. */
export function listOrNothing(files: FileSystem, folder: string): FolderEntry[] {
  try {
    return [...files.list(folder)].sort((a, b) => byCodePoint(a.name, b.name));
  } catch (caught) {
    if (!errorCode(caught)) throw caught;
    return [];
  }
}

/** The `.colony` files round a file, nearest first: in its workspace folder, or else directly in the folders above it. */
export function nearbyFiles(files: FileSystem, path: string, root: string | undefined): string[] {
  const above = foldersAbove(path);
  const found: string[] = [];
  const seen = new Set<string>();
  for (const top of above.slice(0, root === undefined ? LEVELS_WITHOUT_ROOT : above.indexOf(root) + 1)) {
    const queue = [top];
    for (const folder of queue) {
      if (seen.has(folder) || (folder !== top && seen.size >= MAX_FOLDERS)) continue;
      seen.add(folder);
      for (const { name, kind } of listOrNothing(files, folder)) {
        if (kind === "file" && name.endsWith(".colony")) found.push(join(folder, name));
        else if (kind === "folder" && root !== undefined && !SKIPPED_FOLDER.test(name)) queue.push(join(folder, name));
      }
    }
  }
  return found.slice(0, MAX_FILES);
}
