// The editor names files by URI and places by line; the compiler names them by real path and offset.
import { join, parse, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Location, Position, Range } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { isInside } from "../../src/editor/entry-search.js";
import { realPath } from "../../src/editor/workspace.js";
import { locate, type Origin } from "../../src/source/origin.js";

function positionOf(at: Origin): Position {
  const { line, col } = locate(at);
  return { line: line - 1, character: col - 1 };
}

export function rangeOf(at: Origin): Range {
  return { start: positionOf(at), end: positionOf({ ...at, start: at.end }) };
}

export function filePathOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

/** The open documents, and the path of each. */
export class Documents {
  private readonly byUri = new Map<string, { readonly path: string; readonly document: TextDocument }>();
  private roots: readonly { readonly named: string; readonly real: string }[] = [];
  private untitled = 0;

  /** Gives the folders' real paths. */
  setRoots(folders: readonly string[]): string[] {
    this.roots = folders.map((named) => ({ named, real: realPath(named) }));
    return this.roots.map(({ real }) => real);
  }

  /** Gives the document's path. One that is no file, such as an untitled one, gets a path where nothing else is. */
  add(document: TextDocument): string {
    const { uri } = document;
    const path = this.byUri.get(uri)?.path ?? this.pathFor(uri);
    this.byUri.set(uri, { path, document });
    return path;
  }

  private pathFor(uri: string): string {
    const named = filePathOf(uri);
    if (named !== undefined) return realPath(named);
    return join(parse(process.execPath).root, `untitled-${++this.untitled}`, "untitled.colony");
  }

  remove(uri: string): string | undefined {
    const path = this.get(uri)?.path;
    this.byUri.delete(uri);
    return path;
  }

  get(uri: string): { readonly path: string; readonly document: TextDocument } | undefined {
    return this.byUri.get(uri);
  }

  /** Through links, one file can be open under several names. */
  at(path: string): TextDocument[] {
    return [...this.byUri.values()].flatMap((open) => (open.path === path ? open.document : []));
  }

  /** A file under the name by which the editor knows it, so that it is not opened a second time. */
  uriOf(path: string): string {
    const root = this.roots.find(({ real }) => isInside(real, path));
    return this.at(path)[0]?.uri ?? pathToFileURL(root ? join(root.named, relative(root.real, path)) : path).href;
  }

  locationOf(at: Origin): Location {
    return { uri: this.uriOf(at.source.path), range: rangeOf(at) };
  }
}
