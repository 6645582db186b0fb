const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const pattern = workspace.getConfiguration("p4spectec").get("files");
  const watched = [pattern, "**/{p4spectec.flags,language.lua}"];
  client = new LanguageClient("p4spectec", { command: "p4spectec", args: ["lsp"] }, {
    documentSelector: [{ pattern, scheme: "file" }, { language: "watsup" }, { language: "p4" }],
    synchronize: { fileEvents: watched.map((files) => workspace.createFileSystemWatcher(files)) },
  });
  return client.start();
};

exports.deactivate = () => client?.stop();
