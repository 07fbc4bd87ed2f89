// Starts `pal11r lsp` and `pal11r dap`, which do all the work.

const { execFile } = require("child_process");
const path = require("path");
const { promisify } = require("util");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/** @returns {string} */
function program() {
  return vscode.workspace.getConfiguration("pal11r").get("path", "pal11r");
}

/**
 * @param {vscode.FileSystemWatcher} fileEvents
 * @returns {Promise<void>}
 */
async function startServer(fileEvents) {
  await client?.dispose();
  client = undefined;
  try {
    await promisify(execFile)(program(), ["--version"]);
  } catch {
    const text = `Cannot start ${program()}. Install pal11r, or give its path in the setting pal11r.path.`;
    vscode.window.showErrorMessage(text, "Open the Setting").then((choice) => {
      if (choice) vscode.commands.executeCommand("workbench.action.openSettings", "pal11r.path");
    });
    return;
  }
  const documentSelector = ["file", "untitled"].map((scheme) => ({ language: "pal11r", scheme }));
  const server = { command: program(), args: ["lsp"] };
  client = new LanguageClient("pal11r", server, { documentSelector, synchronize: { fileEvents } });
  await client.start();
}

/**
 * Asks the server about the source in the editor.
 * @param {string} method
 * @returns {Promise<any>}
 */
async function ask(method) {
  const uri = vscode.window.activeTextEditor?.document.uri;
  const answer = uri && (await client?.sendRequest(method, { textDocument: { uri: uri.toString() } }));
  if (!answer) throw new Error("Open a PDP-11 source first.");
  return answer;
}

/**
 * @param {string} command
 * @returns {Promise<void>}
 */
async function runAsTask(command) {
  await vscode.workspace.saveAll();
  const { folder, arguments: args } = await ask("pal11r/arguments");
  const execution = new vscode.ProcessExecution(program(), [command, ...args], { cwd: folder });
  await vscode.tasks.executeTask(new vscode.Task({ type: "process" }, vscode.TaskScope.Workspace, command, "pal11r", execution));
}

/** @returns {Promise<void>} */
async function showListing() {
  const document = await vscode.workspace.openTextDocument({ content: await ask("pal11r/listing") });
  await vscode.window.showTextDocument(document, vscode.ViewColumn.Beside);
}

/**
 * With no launch file, F5 debugs the file in the editor. It stops at once unless a breakpoint is set.
 * @param {vscode.WorkspaceFolder | undefined} folder
 * @param {vscode.DebugConfiguration} configuration
 * @returns {vscode.DebugConfiguration}
 */
function resolveDebugConfiguration(folder, configuration) {
  const file = vscode.window.activeTextEditor?.document.fileName;
  const cwd = folder?.uri.fsPath ?? (file && path.dirname(file));
  if (configuration.type) return { cwd, ...configuration };
  const stopOnEntry = !configuration.noDebug && vscode.debug.breakpoints.length === 0;
  return { ...configuration, type: "pal11r", request: "launch", name: "PDP-11", program: file, cwd, stopOnEntry };
}

/**
 * @param {vscode.ExtensionContext} context
 * @returns {Promise<void>}
 */
exports.activate = function (context) {
  const inputs = "**/{pal11r.args,*.pal,*.mac,*.sml,*.obj,*.PAL,*.MAC,*.SML,*.OBJ}";
  const fileEvents = vscode.workspace.createFileSystemWatcher(inputs);
  context.subscriptions.push(
    fileEvents,
    vscode.commands.registerCommand("pal11r.build", () => runAsTask("build")),
    vscode.commands.registerCommand("pal11r.run", () => runAsTask("run")),
    vscode.commands.registerCommand("pal11r.listing", showListing),
    vscode.commands.registerCommand("pal11r.restart", () => startServer(fileEvents)),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("pal11r.path")) startServer(fileEvents);
    }),
    vscode.debug.registerDebugConfigurationProvider("pal11r", { resolveDebugConfiguration }),
    vscode.debug.registerDebugAdapterDescriptorFactory("pal11r", {
      createDebugAdapterDescriptor: () => new vscode.DebugAdapterExecutable(program(), ["dap"]),
    }),
  );
  return startServer(fileEvents);
};

/** @returns {Promise<void> | undefined} */
exports.deactivate = function () {
  return client?.stop();
};
