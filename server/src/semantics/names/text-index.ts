// What can be told of a file or a macro by regular expressions alone. It decides only what is worth parsing, so it
// may say too much but must not say too little.

import { STD_MACROS } from '../std/std-macros';

const WORD = /[\p{XID_Start}_]\p{XID_Continue}*/gu;
const LINE_COMMENT = /^[ \t]*\/\/.*/gm;
const IMPL_HEADER = /\bimpl\b(?:[^{;]|;[^;{\]]*\]){0,600}/g;
const DECLARATION =
  /\b(?:struct|enum|union|trait|type|fn|const|static(?:\s+(?:mut|ref))?|mod|crate)\s+(?!fn\b|unsafe\b)(?:r#)?(\$?[^\s!-/:-@[-^`{-~]+|\$\()/g;
const USE = /\buse\s[^;]*/g;

export const wordsOf = (text: string): string[] => text.match(WORD) ?? [];
export const withoutLineComments = (text: string): string => text.replace(LINE_COMMENT, '');

export function macroNamesCalledIn(text: string): Set<string> {
  const names = new Set<string>();
  for (const { index } of text.matchAll(/!\s*[({[]/g)) {
    let start = index;
    while (start > 0 && /[\w\u0080-\uffff]/.test(text[start - 1])) start--;
    if (start < index) names.add(text.slice(start, index));
  }
  return names;
}

/** The words between each `impl` and its `{`, and whether a macro's variable is among them. */
export function implHeadersIn(text: string): { words: Set<string>; hasVariable: boolean } {
  const headers = (text.match(IMPL_HEADER) ?? []).join(' ');
  return { words: new Set(wordsOf(headers)), hasVariable: headers.includes('$') };
}

/**
 * The names that the text declares or imports. `*` stands for a glob, `trait` for anything that may bring a trait
 * into scope, and `$` for a name that a macro's variable gives.
 */
export function namesDeclaredIn(text: string): Set<string> {
  const names = new Set<string>();
  for (const [declaration, name] of text.matchAll(DECLARATION)) {
    names.add(name.startsWith('$') ? '$' : name);
    if (declaration.startsWith('trait')) names.add('trait');
  }
  for (const use of text.match(USE) ?? []) {
    for (const word of wordsOf(use)) names.add(word);
    names.add('trait');
    if (use.includes('*')) names.add('*');
    if (/\$(?!crate)/.test(use)) names.add('$');
  }
  return names;
}

/** Each answer is worked out when it is first needed. */
export class TextIndex {
  private headerWords: Set<string> | undefined;
  private calledAsItems: string[] | undefined;
  private hasMacroUse: boolean | undefined;
  private hasGlob: boolean | undefined;
  private hasInclude: boolean | undefined;
  private defined: string[] | undefined;
  private called: Set<string> | undefined;

  constructor(readonly text: string) {}

  get definedMacros(): string[] {
    return (this.defined ??= [...this.text.matchAll(/\bmacro_rules\s*!\s*(?:r#)?([^\s({[]+)/g)].map(
      (match) => match[1],
    ));
  }

  get sharesMacros(): boolean {
    return (this.hasMacroUse ??= this.text.includes('#![macro_use]'));
  }

  /** Whether the name, or for `*` a glob import, may be written in it. */
  mayHold(name: string): boolean {
    if (name === '*') return (this.hasGlob ??= /[:{,\s]\*\s*[;,}]/.test(this.text));
    return this.text.includes(name) || this.includesFiles;
  }

  get includesFiles(): boolean {
    return (this.hasInclude ??= this.text.includes('include!'));
  }

  get calledMacros(): ReadonlySet<string> {
    return (this.called ??= macroNamesCalledIn(this.text));
  }

  get implWords(): ReadonlySet<string> {
    return (this.headerWords ??= implHeadersIn(this.text).words);
  }

  /** The macros called at the start of a line, as one that writes items is. */
  get itemMacros(): readonly string[] {
    if (!this.calledAsItems) {
      const names = new Set([...this.text.matchAll(/^[ \t]*(?:\w+::)*(\w+)!\s*[({[]/gm)].map((match) => match[1]));
      this.calledAsItems = [...names].filter((name) => !STD_MACROS.has(name));
    }
    return this.calledAsItems;
  }
}
