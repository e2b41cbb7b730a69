// Writes a whole file, and never over one that is there unless told to.
import { withFileLock } from "../files/lock.js";
import { nodeFileSystem } from "../files/node-file-system.js";
import { linkFollower } from "../files/real-path.js";
import { failToWrite, writeFileAtomic } from "../files/write-file.js";

/** `prepare` runs once it is sure that the file may be written. */
export async function writeNewFile(
  path: string,
  text: string,
  force: boolean,
  prepare?: () => Promise<void>,
): Promise<void> {
  const kindNow = (): string | undefined => linkFollower(nodeFileSystem)(path).stat?.kind;
  const write = async (): Promise<void> => {
    if (!force && kindNow() === "file") failToWrite(path, "it exists already", "add --force to replace it");
    await prepare?.();
    writeFileAtomic(path, text);
  };
  // A device, such as `/dev/stdout`, has no folder for a lock.
  await ((kindNow() ?? "file") === "file" ? withFileLock(path, write) : write());
}
