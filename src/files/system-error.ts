import { reasonOf } from "../diagnostics/colony-error.js";

const REASONS: Readonly<Record<string, string>> = {
  EACCES: "permission denied",
  EPERM: "permission denied",
  ENOENT: "it does not exist",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of its path is not a folder",
  EEXIST: "a part of its path is not a folder",
  ENAMETOOLONG: "its name is too long",
  ENOSPC: "the disk is full",
  EROFS: "the file system is read-only",
};

export function errorCode(caught: unknown): string | undefined {
  return (caught as NodeJS.ErrnoException | undefined)?.code;
}

/** Why a system call failed, in a few plain words. */
export function systemReason(caught: unknown): string {
  return REASONS[errorCode(caught) ?? ""] ?? reasonOf(caught);
}
