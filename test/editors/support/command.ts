import { symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { SERVER } from '../../lsp/support/editor';
import { scratch } from '../../support/scratch';

/** A PATH on which the built command has its name, as after an install. */
export function pathWithCommand() {
  const folder = scratch();
  symlinkSync(SERVER, join(folder, 'rust-edition-lsp'));
  return folder + delimiter + process.env.PATH;
}
