// Starts `colony lsp`, which does all the work.
import { dirname } from "node:path";
import { commands, window, workspace } from "vscode";
import { LanguageClient, TransportKind } from "vscode-languageclient/node.js";
import { findServer } from "./find-server.mjs";

const SCHEMES = ["file", "untitled"];

let client;
let lastChange = Promise.resolve();

function createClient() {
  const settings = workspace.getConfiguration("colony");
  const roots = (workspace.workspaceFolders ?? []).map(({ uri }) => uri).filter(({ scheme }) => scheme === "file");
  // In a monorepo, the package may be installed only beside the config. A file outside the trusted folders chooses nothing.
  const files = workspace.textDocuments.filter(
    ({ languageId, uri }) => languageId === "colony" && uri.scheme === "file" && workspace.getWorkspaceFolder(uri),
  );
  const folders = [...files.map(({ uri }) => dirname(uri.fsPath)), ...roots.map(({ fsPath }) => fsPath)];
  const server = { ...findServer(settings.get("path"), folders, roots[0]?.fsPath), transport: TransportKind.stdio };
  return new LanguageClient("colony", "Colony", server, {
    documentSelector: SCHEMES.map((scheme) => ({ scheme, language: "colony" })),
    initializationOptions: { entry: settings.get("entry"), dims: settings.get("dims") },
  });
}

async function stop() {
  if (client?.isRunning()) await client.dispose();
  client = undefined;
}

async function start() {
  if (!workspace.isTrusted) return;
  try {
    client = createClient();
    await client.start();
  } catch {
    window.showErrorMessage(
      "Colony's language server did not start. Run `npm install colony-config` or set `colony.path`, " +
        'then run "Colony: Restart Language Server".',
    );
  }
}

/** One after another, so that two restarts never leave two servers. */
function restart() {
  return (lastChange = lastChange.then(stop).then(start, start));
}

export function activate({ subscriptions }) {
  subscriptions.push(
    commands.registerCommand("colony.restart", restart),
    workspace.onDidGrantWorkspaceTrust(restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("colony") && restart()),
  );
  return restart();
}

export function deactivate() {
  return lastChange.then(stop);
}
