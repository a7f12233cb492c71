const codeActionLiteralSupport = { codeActionKind: { valueSet: ['', 'quickfix', 'source', 'source.fixAll'] } };

/** A client that has every feature that the server can use, but for resolving actions late. */
export const FULL = {
  workspace: {
    applyEdit: true,
    configuration: true,
    workspaceFolders: true,
    workspaceEdit: { documentChanges: true, resourceOperations: ['create'] },
    didChangeWatchedFiles: { dynamicRegistration: true },
  },
  textDocument: {
    publishDiagnostics: { versionSupport: true, relatedInformation: true, codeDescriptionSupport: true },
    codeAction: { codeActionLiteralSupport },
    hover: { contentFormat: ['markdown'] },
  },
  window: { workDoneProgress: true, showDocument: { support: true } },
};

/** Like Neovim: no versions in edits and no file watching, but it resolves actions. */
export const UNVERSIONED = {
  workspace: { applyEdit: true },
  textDocument: {
    codeAction: { codeActionLiteralSupport, dataSupport: true, resolveSupport: { properties: ['edit'] } },
  },
};

/** The options of an editor that saves what commands change. */
export const WRITING = { capabilities: { ...FULL, experimental: { rustEditionWrite: true } } };
