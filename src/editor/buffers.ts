import { basename, dirname, sep } from "node:path";
import type { FileStat, FileSystem, FolderEntry } from "../source/file-system.js";

/** The disk as an editor sees it: an open buffer stands in for its file, even one that was never saved. */
export class Buffers implements FileSystem {
  private readonly contents = new Map<string, Uint8Array>();

  constructor(private readonly disk: FileSystem) {}

  /** Real paths. */
  get paths(): string[] {
    return [...this.contents.keys()];
  }

  has(path: string): boolean {
    return this.contents.has(path);
  }

  set(path: string, text: string): void {
    // Decoding takes one byte-order mark off. With this one to take, offsets match the buffer even if it has its own.
    this.contents.set(path, Buffer.from(`\ufeff${text}`));
  }

  delete(path: string): void {
    this.contents.delete(path);
  }

  stat(path: string): FileStat | undefined {
    const content = this.contents.get(path);
    if (content) return { kind: "file", size: content.length };
    const holdsBuffer = (): boolean => this.paths.some((open) => open.startsWith(path + sep));
    return this.disk.stat(path) ?? (holdsBuffer() ? { kind: "folder", size: 0 } : undefined);
  }

  readLink(path: string): string {
    return this.disk.readLink(path);
  }

  readFile(path: string): Uint8Array {
    return this.contents.get(path) ?? this.disk.readFile(path);
  }

  list(folder: string): readonly FolderEntry[] {
    const entries = new Map((this.disk.stat(folder) ? this.disk.list(folder) : []).map((entry) => [entry.name, entry]));
    for (const path of this.paths) {
      if (dirname(path) === folder) entries.set(basename(path), { name: basename(path), kind: "file" });
    }
    return [...entries.values()];
  }
}
