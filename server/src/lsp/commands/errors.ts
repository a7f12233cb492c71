import { ErrorCodes, LSPErrorCodes, ResponseError } from 'vscode-languageserver';

export const invalid = (message: string): ResponseError => new ResponseError(ErrorCodes.InvalidParams, message);
export const failed = (message: string): ResponseError => new ResponseError(LSPErrorCodes.RequestFailed, message);
export const cancelled = (): ResponseError => new ResponseError(LSPErrorCodes.RequestCancelled, 'It was cancelled.');
export const untrusted = (): ResponseError =>
  failed(
    "Cargo, git and your commands could run the project's code, so they are not run in a workspace that is not trusted.",
  );
