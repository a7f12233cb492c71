import {
  firstAttributeBefore,
  innerAttributesAt,
  isExportedMacro,
  stringValueOf,
} from '../../syntax/attributes/attributes';
import { keywordOfBody } from '../../syntax/extents/bodies';
import { groupsAround } from '../../syntax/tokens/token-places';
import { unraw, type Tokens } from '../../syntax/tokens/tokens';
import { itemsIn } from './splitter';
import type { Item } from './summary';

export interface MacroSummary {
  readonly name: string;
  readonly isExported: boolean;
  /** It is defined in a function's body. */
  readonly isLocal: boolean;
  readonly text: string;
}

/** All that other files can know of one. It is plain data. */
export interface FileSummary {
  readonly items: readonly Item[];
  /** `#![no_std]`: always, or under some condition. */
  readonly noStd?: 'always' | 'sometimes';
  /** `#![macro_use]`. */
  readonly sharesMacros?: boolean;
  /** `#![no_implicit_prelude]`. */
  readonly lacksPrelude?: boolean;
  /** `#![recursion_limit]`. */
  readonly recursionLimit?: number;
  /** Every `macro_rules!`, those in bodies and in other macros too. */
  readonly macros: readonly MacroSummary[];
}

export type FileHead = Omit<FileSummary, 'items'>;

export const EMPTY_SUMMARY: FileSummary = { items: [], macros: [] };

const isFunctionBody = (tokens: Tokens, open: number): boolean =>
  tokens.opens(open, '{') && tokens.words[keywordOfBody(tokens, open)] === 'fn';

export function recursionLimitIn(tokens: Tokens): number | undefined {
  const limit = innerAttributesAt(tokens, 0).find(({ name }) => name === 'recursion_limit');
  return limit && (Number(stringValueOf(tokens, limit)) || undefined);
}

export function summarizeFile(tokens: Tokens, isDependency: boolean): FileSummary {
  const attributes = innerAttributesAt(tokens, 0);
  const noStd = attributes.find(({ name }) => name === 'no_std');
  const definitions = tokens.indicesOf('macro_rules').filter((at) => tokens.isMacroDefinition(at));
  return {
    items: itemsIn(tokens, isDependency),
    noStd: noStd && (noStd.condition ? 'sometimes' : 'always'),
    sharesMacros: attributes.some(({ name }) => name === 'macro_use'),
    lacksPrelude: attributes.some(({ name }) => name === 'no_implicit_prelude'),
    recursionLimit: recursionLimitIn(tokens),
    macros: definitions.map((at) => ({
      name: unraw(tokens.words[at + 2]),
      isExported: isExportedMacro(tokens, at),
      isLocal: groupsAround(tokens, at).some((open) => isFunctionBody(tokens, open)),
      text: tokens.textOf(firstAttributeBefore(tokens, at), tokens.partners[at + 3]),
    })),
  };
}
