import type { ToolFileKind } from '../../../project/files/tool-files';
import type { Span } from '../../../syntax/text';

/** A release of Rust, or an edition, that a file outside Cargo's names. */
export interface Mention extends Span {
  readonly of: 'rust' | 'edition';
  /** As it is written: `1.70`, `1.70.0` or `2021`. */
  readonly value: string;
  /**
   * `setting` chooses the compiler or rustfmt's edition. `echo` repeats a setting of its file, as a condition does.
   * `promise` is a README's minimum version. `other` cannot be changed without a person.
   */
  readonly role: 'setting' | 'echo' | 'promise' | 'other';
}

const RELEASE = /(?<![\d.]|\bv)1\.\d{2,3}(?:\.\d+)?(?![\d]|\.[\dx*])/g;
const EDITION = /\b20(?:15|18|21)\b(?![-./]\d)/g;

const QUOTE = `["']?`;
const RUST_NAME = `(?:min(?:imum)?[-_]?(?:supported[-_]?)?)?(?:rustc?|rustup|msrv)(?:[-_]?(?:min|msrv|stable|toolchain|channel|ver(?:sion)?)s?)*`;
/** What stands right before a release that is chosen. */
const SETTINGS = [
  `(?:^|[^\\w-])(?:${RUST_NAME}|toolchain|channel)${QUOTE}\\s*(?:[:?]?=|:-?|\\s(?=\\s*$)(?<=^(?:ENV )?\\w+\\s))\\s*(?:\\[[^\\]]*)?${QUOTE}`,
  `\\brust-toolchain@`,
  `\\b(?:cargo|rustc|rustdoc|rustfmt|cross) \\+`,
  `\\brustup (?:toolchain (?:install|add)|install|update|default|run|override (?:set|add)) (?:--\\S+ (?:minimal |default )?)*${QUOTE}`,
  `--default-toolchain[ =]${QUOTE}`,
  `\\brust-bin\\.stable\\."`,
].map((pattern) => new RegExp(`${pattern}$`, 'i'));

/** In a shell's test, `=` compares and chooses nothing. */
const SHELL_TEST = new RegExp(`(?:\\[|\\btest) +"?\\$\\{?${RUST_NAME}\\}?"? +[!=]?= +${QUOTE}$`, 'i');

/** An image with a digest, or with the tag of a system that is no longer built for, has no twin for the new release. */
const IMAGE = /[\w/]rust:$|(?:^|[\s"'=])rust:$/;
const LASTING_TAG = /^(?:-slim)?(?:-bullseye|-bookworm)?(?:-alpine)?(?![\w@.-])/;
const ABOUT_RUST = /rust(?!ls)|msrv|toolchain/i;
const NAMES_RUST = /(?:\brustc?|msrv|toolchain)(?:[-_ ]?version)?(?:\W|_|%20|\bis\b|\bof\b|\bto\b){0,12}$/i;
const MINIMUM =
  /\bmsrv\b|minimum|minimal|at least|\brequire|or (?:newer|later|higher|above|greater)|\d\+|%2B|shields\.io/i;
const HISTORY =
  /blog\.rust-lang\.org|\b(?:was|since|until|before|older|prior|previous|feature)\b|(?<![\d.])[02-9]\.\d/i;

/** For an item of a YAML list, the line with the list's key. */
function keyLineOf(lines: readonly string[], at: number): string {
  const isItem = (line: string): boolean => /^\s*(?:-\s+["']?[\w.-]+["']?\s*)?(?:#.*)?$/.test(line);
  return isItem(lines[at]) ? (lines.slice(0, at).findLast((line) => !isItem(line)) ?? '') : '';
}

function roleInProse(lines: readonly string[], at: number, before: string): Mention['role'] | undefined {
  const [line, previous = ''] = [lines[at], lines[at - 1]];
  const sentence = `${previous.split(/[.!?](?:\s|$)/).at(-1)!} ${line}`;
  const leadsHere = NAMES_RUST.test(before) || /\b(?:is|currently|requires?|least)\W*$/i.test(`${previous} ${before}`);
  if (!ABOUT_RUST.test(sentence) || !MINIMUM.test(sentence) || !leadsHere) return undefined;
  if (HISTORY.test(sentence) || /\b(?:increas|bump|rais|changed)/i.test(before))
    return /\bmsrv\b|minimum|shields\.io|blog\.rust-lang/i.test(line) ? 'other' : undefined;
  // The label of a link must go on matching its definition.
  const label = /\[[^[\]]*$/.test(before) && /^\[[^\]]*\]/.exec(line.slice(before.lastIndexOf('[')))?.[0];
  return label && lines.some((each) => each.startsWith(`${label}:`)) ? 'other' : 'promise';
}

function roleInCode(lines: readonly string[], at: number, before: string, after: string): Mention['role'] | undefined {
  // The name of a job may be a required check of the repository.
  if (/(?:^|\s)(?:#|\/\/)|^\s*(?:- )?name:/.test(before)) return NAMES_RUST.test(before) ? 'other' : undefined;
  if (IMAGE.test(before)) return LASTING_TAG.test(after) ? 'setting' : 'other';
  if (SHELL_TEST.test(before)) return 'echo';
  const key = keyLineOf(lines, at).replace(/\s*(?:#.*)?$/, ' ');
  if (SETTINGS.some((setting) => setting.test(before) || setting.test(key))) {
    // A checksum beside it belongs to the old release.
    return /\b(?:sha256|hash)\s*=/i.test(lines.slice(Math.max(0, at - 3), at + 4).join('\n')) ? 'other' : 'setting';
  }
  if (/\b(?:matrix|env|inputs)\.[\w.-]*(?:rust|toolchain|msrv)[\w-]*\s*[!=]=\s*["']?$/i.test(before)) return 'echo';
  const isNixChannel = /\bversion\s*=\s*"$/.test(before) && /toolchain|rustChannel/i.test(lines[at - 1] ?? '');
  return isNixChannel || NAMES_RUST.test(before) ? 'other' : undefined;
}

function roleOfEdition(
  lines: readonly string[],
  at: number,
  before: string,
  kind: ToolFileKind,
): Mention['role'] | undefined {
  const lead = [...lines.slice(Math.max(0, at - 4), at), before].join('\n');
  const isFlag = /(?:--|[ ,.]|\n)edition["']?(?:\s*=|,|\s)\s*(?:-\s+)?["']?$/.test(lead);
  if (kind === 'prose' && !/--edition\W*$/.test(before)) {
    const isClaim = /\b(?:uses?|written in|requires?|targets?)\b.*\bedition\b|shields\.io.*edition/i.test(lines[at]);
    return isClaim ? 'other' : undefined;
  }
  if (!isFlag) return undefined;
  const program = lead.match(/\b(?:rustfmt|cargo fmt|rustc|rustdoc|clippy-driver|cargo (?:new|init|fix))\b/g)?.at(-1);
  if (program === 'rustfmt' || program === 'cargo fmt') return 'setting';
  return program && !program.startsWith('cargo') ? 'other' : undefined;
}

export function mentionsIn(text: string, kind: ToolFileKind): Mention[] {
  if (!/rust|cargo|msrv|toolchain/i.test(text)) return [];
  const lines = text.split('\n');
  const mentions: Mention[] = [];
  let offset = 0;
  for (const [at, line] of lines.entries()) {
    const add = (of: Mention['of'], { 0: value, index }: RegExpExecArray, role: Mention['role'] | undefined): void => {
      if (role) mentions.push({ of, value, role, start: offset + index, end: offset + index + value.length });
    };
    // A longer line is data, and would make the patterns slow.
    const searched = line.length > 500 ? '' : line;
    for (const match of searched.matchAll(RELEASE)) {
      const [before, after] = [line.slice(0, match.index), line.slice(match.index + match[0].length)];
      add('rust', match, kind === 'prose' ? roleInProse(lines, at, before) : roleInCode(lines, at, before, after));
    }
    for (const match of searched.matchAll(EDITION))
      add('edition', match, roleOfEdition(lines, at, line.slice(0, match.index), kind));
    offset += line.length + 1;
  }
  return mentions;
}
