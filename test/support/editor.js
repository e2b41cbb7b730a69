import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { startServer } from "./language-client.js";
import { project } from "./project.js";

const CURSOR = "‸";

/** Lines that end in CRLF, each with an emoji ahead of it, so that every position depends on counting both right. */
export function lines(...texts) {
  return texts.map((text) => `${/^[#\s]/.test(text) ? "" : "/*🐜*/ "}${text}\r\n`).join("");
}

/** A project, and a server on it that lasts for one test. */
export async function editor(files, options) {
  const folder = project(files);
  const server = await startServer(folder.dir, options);
  onTestFinished(() => (server.kill(), server.exited));

  /** `marked` is a piece of the document with `‸` at the cursor. */
  function at(name, marked) {
    const document = server.document(name);
    const start = document.getText().indexOf(marked.replace(CURSOR, ""));
    if (start < 0) throw new Error(`${name} does not hold ${marked}`);
    return { textDocument: { uri: document.uri }, position: document.positionAt(start + marked.indexOf(CURSOR)) };
  }

  return {
    ...server,
    folder,
    at,
    ask: (method, name, marked, more) => server.request(`textDocument/${method}`, { ...at(name, marked), ...more }),
    /** A location as `file:line text`. */
    show({ uri, range }) {
      const file = relative(folder.dir, fileURLToPath(uri)).replaceAll("\\", "/");
      return `${file}:${range.start.line + 1} ${server.document(uri).getText(range)}`.trimEnd();
    },
    /** A file's diagnostics as `code text`. */
    async findings(name, isReady) {
      const found = await server.diagnostics(name, isReady);
      return found.map(({ code, range }) => `${code} ${server.document(name).getText(range)}`.trimEnd());
    },
  };
}
