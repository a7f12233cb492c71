import { RENAMABLE } from '../../engine/rename';
import { touches, type Span } from '../../syntax/text';
import type { OpenDocument } from '../session/documents';
import type { Session } from '../session/session';
import { Positions } from '../wire/positions';
import { COMMANDS, type CommandArgument } from '../wire/protocol';

const NAME = new RegExp(`(?<![\\p{L}\\d_#])(?:r#)?(${RENAMABLE.join('|')})(?![\\p{L}\\d_])`, 'gu');
/** More than the longest of them, raw. */
const REACH = 16;

/** The name that an edition has made a keyword, raw or not, at the start of the place. */
export function renamableAt(text: string, { start }: Span): (Span & { word: string }) | undefined {
  const from = Math.max(0, start - REACH);
  return [...text.slice(from, start + REACH).matchAll(NAME)]
    .map(({ 0: written, 1: word, index }) => ({ word, start: from + index, end: from + index + written.length }))
    .find((name) => touches(name, { start, end: start }));
}

/** A client that can ask for the name does so before it runs the command. For the others, the command picks one. */
export function renameOffers(
  { engine, features }: Session,
  { file, text }: OpenDocument,
  place: Span,
): { title: string; command: string; argument: CommandArgument }[] {
  const name = file.endsWith('.rs') && text.uri.startsWith('file:') ? renamableAt(text.getText(), place) : undefined;
  if (!name || !engine.sources.isOwnName({ file, ...name }, name.word)) return [];
  const title = features.asksForNames
    ? `Rename \`${name.word}\`…`
    : `Rename \`${name.word}\` to a free name, such as \`${name.word}_\``;
  return [{ title, command: COMMANDS.rename, argument: { uri: text.uri, range: new Positions(text).rangeOf(name) } }];
}
