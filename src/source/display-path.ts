/** The working directory, where the host has one. */
export function workingDirectory(): string | undefined {
  try {
    return globalThis.process.cwd();
  } catch {
    return undefined;
  }
}

/** A path as a person reads it: relative when it lies under the working directory. */
export function displayPath(path: string): string {
  const folder = workingDirectory();
  return folder && path.startsWith(folder) && /[\\/]/.test(path.charAt(folder.length))
    ? path.slice(folder.length + 1)
    : path;
}
