/** `other` is a named pipe, a socket or a device. */
export type FileKind = "file" | "folder" | "link" | "other";

export interface FileStat {
  readonly kind: FileKind;
  /** In bytes. */
  readonly size: number;
}

export interface FolderEntry {
  readonly name: string;
  readonly kind: FileKind;
}

/**
 * Where files come from: the disk, a git revision or an editor's buffers.
 * No method follows a link: each path is absolute, and its folder is already real. A failure is thrown, with Node's `code`.
 */
export interface FileSystem {
  /** What is at the path, or `undefined` if nothing is. Every folder above a file must answer too. */
  stat(path: string): FileStat | undefined;
  /** A link's target, as written. */
  readLink(path: string): string;
  readFile(path: string): Uint8Array;
  /** In any order. */
  list(folder: string): readonly FolderEntry[];
}
