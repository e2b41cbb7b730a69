import { lstatSync } from "node:fs";
import type { FileSystem } from "../source/file-system.js";

interface Entry {
  readonly value: unknown;
  /** The state on disk of each path that the work looked at, and of each folder that it listed. */
  readonly paths: ReadonlyMap<string, string>;
  readonly listings: ReadonlyMap<string, string>;
  used: boolean;
}

/** Changes whenever what is at a path does. What a folder holds counts only if it was listed. */
function stampOf(path: string, listed: boolean): string {
  try {
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (!stats) return "missing";
    return stats.isDirectory() && !listed ? "folder" : `${stats.ino}:${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}`;
  } catch {
    return "unreachable";
  }
}

/** Remembers the results of work on files, each until something that it looked at changes. */
export class FileMemo {
  private readonly entries = new Map<string, Entry>();

  constructor(private readonly files: FileSystem) {}

  /** `work` must read only through the file system that it is given. One key must always give one type. */
  get<T>(key: string, work: (files: FileSystem) => T): T {
    const entry = this.entries.get(key) ?? this.run(work);
    entry.used = true;
    this.entries.set(key, entry);
    return entry.value as T;
  }

  private run(work: (files: FileSystem) => unknown): Entry {
    const { files } = this;
    const paths = new Map<string, string>();
    const listings = new Map<string, string>();
    const noted = (stamps: Map<string, string>, path: string): string => {
      if (!stamps.has(path)) stamps.set(path, stampOf(path, stamps === listings));
      return path;
    };
    const value = work({
      stat: (path) => files.stat(noted(paths, path)),
      readLink: (path) => files.readLink(noted(paths, path)),
      readFile: (path) => files.readFile(noted(paths, path)),
      list: (folder) => files.list(noted(listings, folder)),
    });
    return { value, paths, listings, used: true };
  }

  private drop(isStale: (entry: Entry) => boolean): boolean {
    const before = this.entries.size;
    for (const [key, entry] of this.entries) if (isStale(entry)) this.entries.delete(key);
    return this.entries.size < before;
  }

  forgetPath(path: string): void {
    this.drop(({ paths }) => paths.has(path));
  }

  forgetListing(folder: string): void {
    this.drop(({ listings }) => listings.has(folder));
  }

  /** Forgets what rests on a file that has changed on disk, and tells whether anything did. */
  forgetChanged(): boolean {
    const differs = (stamps: ReadonlyMap<string, string>, listed: boolean): boolean =>
      [...stamps].some(([path, stamp]) => stampOf(path, listed) !== stamp);
    return this.drop(({ paths, listings }) => differs(paths, false) || differs(listings, true));
  }

  /** Forgets what no one has asked for since the last call. */
  forgetUnused(): void {
    this.drop(({ used }) => !used);
    for (const entry of this.entries.values()) entry.used = false;
  }

  values(): unknown[] {
    return [...this.entries.values()].map(({ value }) => value);
  }
}
