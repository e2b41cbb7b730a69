import { resolve } from "node:path";
import { nodeFileSystem } from "../files/node-file-system.js";
import { readTarget } from "../files/read-text.js";
import { isMissing } from "../files/real-path.js";
import { Sandbox } from "../files/sandbox.js";
import type { SecretProvider } from "../secrets/types.js";
import { displayPath } from "../source/display-path.js";
import { failNotFound, failToFetch } from "./failures.js";
import { checkedOptions } from "./provider-options.js";

export interface FileSecretsProviderOptions {
  /** Relative paths start here, and no path or link may lead outside. Default: any file, from the working directory. */
  root?: string | undefined;
}

/** `${FILE:/run/secrets/db_password}`: a mounted Docker or Kubernetes secret, less one final line break. */
export class FileSecretsProvider implements SecretProvider {
  readonly prefix: string = "FILE";
  readonly #root: string | undefined;

  constructor(options: FileSecretsProviderOptions = {}) {
    const { root } = checkedOptions("FileSecretsProvider", options, { root: "text" });
    this.#root = root === undefined ? undefined : resolve(root);
  }

  fetch(path: string): string {
    // A new sandbox each time: it remembers links, and Kubernetes rotates a secret by moving one.
    const sandbox = new Sandbox(nodeFileSystem, this.#root);
    const absolute = resolve(this.#root ?? ".", path);
    const target = sandbox.follow(absolute);
    if (!sandbox.holds(target)) {
      failToFetch(
        `the path leads outside \`${displayPath(this.#root!)}\``,
        "move the file inside, or widen the provider's `root` (`--base-path`)",
      );
    }
    if (isMissing(target)) failNotFound(`there is no file \`${displayPath(absolute)}\``);
    return readTarget(target).text.replace(/(?:\r\n?|\n)$/, "");
  }
}
