import { EDITIONS, parseEdition, type Edition } from '../../syntax/edition';

/** What the words after a fence say of a block that rustdoc compiles. */
export interface FenceTags {
  /** The edition that it is pinned to. */
  readonly edition: Edition | undefined;
  /** False with `no_run`. */
  readonly runs: boolean;
  readonly hasTestHarness: boolean;
  readonly isStandalone: boolean;
}

const BARE_WORD = String.raw`[\w:-][\w:.!#$%&*+/;<>?@^|~-]*`;
const VALUE = `(?:${BARE_WORD}|"[^"]+")`;
const ATTRIBUTES = String.raw`\{(?:[ ,\t]*(?:\.${BARE_WORD}|${VALUE}=${VALUE})(?=[ ,\t}]))*[ ,\t]*\}`;
/** Separators, a comment, a block of classes, or a tag. rustdoc loses a word that touches the `{` after it. */
const INFO_PART = new RegExp(
  String.raw`[ ,\t]+|\([^)]*\)|(?:${BARE_WORD})?${ATTRIBUTES}|(${BARE_WORD})|"([^"]*)"`,
  'gy',
);

/** These show that the block is Rust only if no other language comes before them. */
const RUN_TAG = /^(should_panic|no_run|ignore|ignore-.*)$/;
const BUILD_TAG = /^(test_harness|compile_fail|standalone_crate)$/;

function wordsOf(info: string): string[] | undefined {
  const parts = [...info.matchAll(INFO_PART)];
  const isWellFormed = parts.reduce((length, [part]) => length + part.length, 0) === info.length;
  return isWellFormed ? parts.flatMap(([, bare, quoted]) => bare ?? quoted ?? []) : undefined;
}

function namesRust(words: readonly string[]): boolean {
  let [isRust, isOther] = [false, false];
  for (const word of words) {
    if (word === 'rust') isRust = true;
    else if (RUN_TAG.test(word)) isRust = !isOther;
    else if (BUILD_TAG.test(word)) isRust ||= !isOther;
    else if (!word.startsWith('edition') && !EDITIONS.some((edition) => word === `rust${edition}`)) isOther = true;
  }
  return (isRust || !isOther) && !words.includes('custom');
}

/** Undefined for a block that need not compile: another language, `ignore` or `compile_fail`. */
export function fenceTagsOf(info: string): FenceTags | undefined {
  const words = wordsOf(info);
  if (!words || !namesRust(words) || words.includes('compile_fail')) return undefined;
  // `ignore-windows` narrows a plain `ignore` down to that target.
  if (words.includes('ignore') && !words.some((word) => word.startsWith('ignore-'))) return undefined;
  return {
    edition: parseEdition(words.findLast((word) => word.startsWith('edition'))?.slice('edition'.length) ?? ''),
    runs: !words.includes('no_run'),
    hasTestHarness: words.includes('test_harness'),
    isStandalone: words.includes('standalone_crate'),
  };
}
