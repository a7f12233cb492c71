import { linkingCallsIn, type ModuleLink } from '../../project/modules/module-links';
import { includedPathAt, spelledPath } from '../../syntax/macros/inclusions';
import type { Source } from '../../syntax/source';
import { contains } from '../../syntax/text';
import type { Tokens } from '../../syntax/tokens/tokens';
import { docBlocksOf, type DocBlock } from './doc-blocks';

/** Documentation that pulls in a file. The tokens are those of a source, or of a macro call in it. */
export interface IncludingDocs {
  readonly tokens: Tokens;
  readonly block: DocBlock;
  /** The word `include_str`. */
  readonly name: number;
}

/** Each place of the source that the link stands for. */
export function docsIncluding(source: Source, link: ModuleLink): IncludingDocs[] {
  return [source, ...linkingCallsIn(source).map(({ expansion }) => expansion)].flatMap(({ tokens }) => {
    const names = tokens
      .indicesOf('include_str')
      .filter((name) => tokens.isMacroCall(name) && spelledPath(includedPathAt(tokens, name)) === link.name);
    return (names.length > 0 ? docBlocksOf(tokens) : []).flatMap((block) => {
      const name = names.find((at) => block.fragments.some((fragment) => contains(fragment, tokens.span(at))));
      return name === undefined ? [] : [{ tokens, block, name }];
    });
  });
}
