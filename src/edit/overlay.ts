import { basename, dirname, sep } from "node:path";
import { nodeFileSystem } from "../files/node-file-system.js";
import type { FileSystem } from "../source/file-system.js";

/** Files by their real paths. */
export type Contents = ReadonlyMap<string, Uint8Array>;

/** The disk with `contents` laid over it, even where it has no such file or folder. The map is read at each call. */
export function overlay(contents: Contents, disk = nodeFileSystem): FileSystem {
  const below = (folder: string): string[] => [...contents.keys()].filter((path) => path.startsWith(folder + sep));
  return {
    readLink: (path) => disk.readLink(path),
    readFile: (path) => contents.get(path) ?? disk.readFile(path),
    stat(path) {
      if (contents.has(path)) return { kind: "file", size: contents.get(path)!.length };
      return disk.stat(path) ?? (below(path).length ? { kind: "folder", size: 0 } : undefined);
    },
    list(folder) {
      const entries = new Map((disk.stat(folder) ? disk.list(folder) : []).map((entry) => [entry.name, entry]));
      for (let path of below(folder)) {
        const kind = dirname(path) === folder ? "file" : "folder";
        while (dirname(path) !== folder) path = dirname(path);
        entries.set(basename(path), { name: basename(path), kind });
      }
      return [...entries.values()];
    },
  };
}
