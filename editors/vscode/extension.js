// Starts `pal11r lsp`, which does all the work.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/**
 * @param {vscode.ExtensionContext} context
 * @returns {Promise<void>}
 */
exports.activate = function (context) {
  const command = vscode.workspace.getConfiguration("pal11r").get("path", "pal11r");
  const inputs = "**/{pal11r.args,*.pal,*.mac,*.sml,*.obj,*.PAL,*.MAC,*.SML,*.OBJ}";
  const fileEvents = vscode.workspace.createFileSystemWatcher(inputs);
  context.subscriptions.push(fileEvents);
  client = new LanguageClient(
    "pal11r",
    { command, args: ["lsp"] },
    {
      documentSelector: [
        { language: "pal11r", scheme: "file" },
        { language: "pal11r", scheme: "untitled" },
      ],
      synchronize: { fileEvents },
    },
  );
  return client.start();
};

/** @returns {Promise<void> | undefined} */
exports.deactivate = function () {
  return client?.stop();
};
