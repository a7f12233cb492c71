import type { InitializeParams } from 'vscode-languageserver';
import type { DiagnosticSupport } from '../features/diagnostics';

/** What the client has said that it can do. */
export interface Features {
  diagnostics: DiagnosticSupport;
  actionLiterals: boolean;
  resolvesEdits: boolean;
  versionedEdits: boolean;
  createsFiles: boolean;
  deletesFiles: boolean;
  appliesEdits: boolean;
  previewsEdits: boolean;
  writesFiles: boolean;
  asksForNames: boolean;
  followsCommandLinks: boolean;
  markdownHover: boolean;
  showsDocuments: boolean;
  showsProgress: boolean;
  /** Helix only logs the error that a command ends in. */
  showsErrors: boolean;
  givesConfiguration: boolean;
  registersConfiguration: boolean;
  registersWatchers: boolean;
}

const lists = (list: unknown, item: string): boolean => Array.isArray(list) && list.includes(item);

export function featuresOf({ capabilities, clientInfo }: InitializeParams): Features {
  const { textDocument, workspace, window, experimental } = capabilities;
  const { publishDiagnostics, codeAction, hover } = textDocument ?? {};
  // A client that says nothing at all of a feature gets its usual form, whose extra fields do no harm.
  return {
    diagnostics: {
      links: !publishDiagnostics || publishDiagnostics.codeDescriptionSupport === true,
      related: !publishDiagnostics || publishDiagnostics.relatedInformation === true,
    },
    actionLiterals: !codeAction || Boolean(codeAction.codeActionLiteralSupport),
    resolvesEdits: codeAction?.dataSupport === true && lists(codeAction.resolveSupport?.properties, 'edit'),
    versionedEdits: workspace?.workspaceEdit?.documentChanges === true,
    createsFiles: lists(workspace?.workspaceEdit?.resourceOperations, 'create'),
    deletesFiles: lists(workspace?.workspaceEdit?.resourceOperations, 'delete'),
    appliesEdits: workspace?.applyEdit === true,
    previewsEdits: experimental?.rustEditionPreview === true,
    writesFiles: experimental?.rustEditionWrite === true,
    asksForNames: experimental?.rustEditionAsksName === true,
    followsCommandLinks: experimental?.rustEditionCommandLinks === true,
    markdownHover: !hover?.contentFormat || lists(hover.contentFormat, 'markdown'),
    showsDocuments: window?.showDocument?.support === true,
    showsProgress: window?.workDoneProgress === true,
    showsErrors: clientInfo?.name !== 'helix',
    givesConfiguration: workspace?.configuration === true,
    registersConfiguration: workspace?.didChangeConfiguration?.dynamicRegistration === true,
    registersWatchers: workspace?.didChangeWatchedFiles?.dynamicRegistration === true,
  };
}
