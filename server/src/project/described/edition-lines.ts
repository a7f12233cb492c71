import { basename } from 'node:path';
import { parseEdition, type Edition } from '../../syntax/edition';
import { lineStartAt, type Span } from '../../syntax/text';

/** The rule of one target, such as `rust_library(…)` or `executable(…)`. */
export interface BuildRule {
  readonly names: readonly string[];
  /** The Rust files that it names, as they are written. */
  readonly sources: readonly string[];
  /** The crate whose unit tests it builds. */
  readonly tested: string | undefined;
}

/** The digits of an edition that a build file sets. */
export interface EditionLine extends Span {
  readonly edition: Edition;
  /** Absent for a default, a toolchain or a variable. */
  readonly rule: BuildRule | undefined;
}

const SETTING =
  /(?:(?<![\w-])(?:(?:default|rustc?)_?)?edition|--edition|\brust_std)["']?(?:\s*[:?]?=|\s*:|,| )\s*["']?(20\d\d)\b/gi;
/** Comments and strings, which may hold brackets, and the brackets themselves. */
const LEXEME = /#.*|\/\/.*|\/\*[^]*?\*\/|"""[^]*?"""|'''[^]*?'''|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|[(){}]/g;
const NO_TARGET = /toolchain|defaults|\bproject\b|\btemplate\b|\bconfig\b|^\s*(?:if|else|foreach|\})/;
const TARGET = /library|binary|executable|proc_macro|shared_module|test|bench|_ffi|crate/;

export const isMakefile = (file: string): boolean => /^(?:(?:GNU)?makefile|Kbuild)|\.mk$/i.test(basename(file));

const sourcesIn = (text: string): string[] => [...text.matchAll(/[\w./@+-]+\.rs\b/g)].map(([path]) => path);

/** A recipe, with the line of its target above it. */
function makeRuleAround(text: string, offset: number): BuildRule | undefined {
  const lines = text.slice(0, offset).split('\n');
  const head = lines.findLastIndex((line, at) => !line.startsWith('\t') && !lines[at - 1]?.trimEnd().endsWith('\\'));
  if (head < 0 || head === lines.length - 1 || !/^[^=]*:(?!=)/.test(lines[head])) return undefined;
  const rest = /(?:\\\r?\n|.)*/y;
  rest.lastIndex = offset;
  const command = lines.at(-1)! + rest.exec(text)![0];
  // `$<` is the first prerequisite, and the others may be modules or other crates.
  const sources = sourcesIn(command).length > 0 ? sourcesIn(command) : sourcesIn(lines[head]).slice(0, 1);
  return sources.length > 0 ? { names: [], sources, tested: undefined } : undefined;
}

function ruleOf(head: string, body: string): BuildRule | undefined {
  const named = [...body.matchAll(/\b(?:crate_)?name\s*[:=]\s*["']([^"']+)/g)].map(([, name]) => name);
  const sources = sourcesIn(body);
  const callee = head.replace(/^[^(]*=|\(.*/g, '');
  if (NO_TARGET.test(callee) || !(TARGET.test(callee) || (named.length > 0 && sources.length > 0))) return undefined;
  const first = /^[^(]*\(\s*["']([^"']+)/.exec(head + body)?.[1];
  const tested = /\bcrate\s*=\s*["'][^"']*:([^"']+)/.exec(body)?.[1];
  // A rule of Buck gives the crate's own name as `crate`.
  const alias = /\bcrate\s*=\s*["'](\w+)["']/.exec(body)?.[1];
  return { names: [...named, first ?? [], alias ?? []].flat(), sources, tested };
}

/** The comments, and the groups in round or curly brackets: inner ones before those around them. */
function structureOf(text: string): { comments: Span[]; groups: Span[] } {
  const [comments, groups, open]: [Span[], Span[], number[]] = [[], [], []];
  for (const { 0: lexeme, index: start } of text.matchAll(LEXEME)) {
    if (lexeme === '(' || lexeme === '{') open.push(start);
    else if (lexeme === ')' || lexeme === '}') groups.push({ start: open.pop() ?? start, end: start + 1 });
    else if (!/^["']/.test(lexeme)) comments.push({ start, end: start + lexeme.length });
  }
  return { comments, groups };
}

/** Where a file of Bazel, Buck, Meson, GN, Soong or Make sets an edition. */
export function editionLinesIn(file: string, text: string): EditionLine[] {
  const matches = [...text.matchAll(SETTING)];
  const structure = matches.length === 0 || isMakefile(file) ? undefined : structureOf(text);
  return matches.flatMap(({ 0: setting, 1: digits, index }) => {
    const [start, edition] = [index + setting.length - digits.length, parseEdition(digits)];
    const isAround = (span: Span): boolean => span.start <= start && start < span.end;
    const lead = (offset: number): string => text.slice(lineStartAt(text, offset), offset);
    const isComment = structure ? structure.comments.some(isAround) : lead(index).includes('#');
    if (!edition || isComment || /rustfmt/i.test(lead(index))) return [];
    const rules = structure?.groups
      .filter(isAround)
      .map((group) => ruleOf(lead(group.start), text.slice(group.start, group.end)));
    return [
      { start, end: start + digits.length, edition, rule: rules ? rules.find(Boolean) : makeRuleAround(text, start) },
    ];
  });
}
