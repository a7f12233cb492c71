import {
  globSourcesOf,
  isImport,
  lookup,
  lookupIn,
  lookupLexically,
  moduleOf,
  UNKNOWN_DEF,
  type Def,
  type ImportEntry,
  type Module,
} from '../../semantics/facade';
import { surroundingsAt } from '../../syntax/attributes/attribute-scopes';
import { expansionOf } from '../../syntax/macros/expansion';
import type { Located, SyntaxNode } from '../../syntax/node';
import type { Source } from '../../syntax/source';
import { insert, type TextEdit } from '../../syntax/text';
import { unraw } from '../../syntax/tokens/tokens';
import type { Impact } from '../declaration';
import { automatic, defineLint, type LintContext } from '../lint';
import { writtenText } from '../written';
import { globalPathsInAttributes } from './attribute-paths';

/** A path that edition 2015 looks up from the crate root. */
interface RootedPath {
  readonly node: SyntaxNode;
  readonly name: string;
  readonly isGlobal: boolean;
  /** Nothing follows the first name, so it may be a value or a macro as well. */
  readonly isSingle: boolean;
}

interface Verdict {
  readonly impact: Impact;
  readonly isCertain: boolean;
  /** `::` for a crate that a local name would hide. */
  readonly prefix: 'crate::' | '::';
}

const NEEDS_CRATE: Verdict = { impact: 'error', isCertain: true, prefix: 'crate::' };

const NEEDS_CRATE_MESSAGE = 'from edition 2018, a path from the crate root must start with `crate::`';

const RELATIVE = /^(crate|self|super|Self|__crate_\d+|\$.*)$/;

function rootedPath(node: SyntaxNode, isGlobal = false): RootedPath {
  const { words } = node.source.tokens;
  const first = node.word === '::' ? node.first + 1 : node.first;
  return {
    node,
    name: unraw(words[first]),
    isGlobal: isGlobal || node.word === '::',
    isSingle: words[first + 1] !== '::',
  };
}

/** The paths that a `use` starts with: several for `use {a, b}`. */
function startsOf(node: SyntaxNode, isGlobal = false): RootedPath[] {
  const list =
    node.kind === 'use_list'
      ? node
      : node.kind === 'scoped_use_list' && !node.peek('path')
        ? node.get('list')
        : undefined;
  return list
    ? list.children.flatMap((child) => startsOf(child, isGlobal || list !== node))
    : [rootedPath(node, isGlobal)];
}

const isMacroName = ({ node }: RootedPath): boolean => node.field === 'macro';

function rootDefsOf(root: Module, path: RootedPath): readonly Def[] {
  const { name, isSingle } = path;
  if (isMacroName(path)) return lookupIn(root, name, 'macro');
  const types = lookupIn(root, name, 'type');
  return types.length > 0 || !isSingle ? types : lookupIn(root, name, 'value');
}

/** Whether edition 2018 would find another thing of that name beside the `use`, and take it for the crate. */
function isHidden(path: RootedPath, crate: readonly Def[], cx: LintContext): boolean {
  const local = lookupLexically(cx.semantics.scopeOf(path.node), path.name, 'type');
  // What comes out of the crate itself, as by `use memchr::memchr;`, cannot hide it.
  return local.some((def) => def !== UNKNOWN_DEF && !def.isStd() && !crate.some((root) => root.crate === def.crate));
}

function verdictOn2015(path: RootedPath, isUse: boolean, cx: LintContext): Verdict | undefined {
  const { crate } = cx.semantics;
  const { root } = crate;
  const { name } = path;
  const module = moduleOf(cx.semantics.scopeOf(path.node));
  if (name === '*') return NEEDS_CRATE;
  if (isMacroName(path)) return rootDefsOf(root, path).length > 0 ? NEEDS_CRATE : undefined;
  const externs = root.entries(name).flatMap(({ item }) => (item.kind === 'externCrate' ? [item] : []));
  const isDeclaredCrate = /^(std|core|alloc|test|proc_macro)$/.test(name) || crate.declaresCrate(name);
  const defs = rootDefsOf(root, path);
  const crates = root.entries(name).flatMap((entry) => (entry.item.kind === 'externCrate' ? root.defsOf(entry) : []));
  // Under another `cfg` the name is an item of the root. `crate::` leads to either.
  const isAlsoLocal = externs.length > 0 && defs.some((def) => def !== UNKNOWN_DEF && !crates.includes(def));
  if (isAlsoLocal) return isUse && !path.isGlobal && module === root ? undefined : NEEDS_CRATE;
  if (externs.length > 0 || (defs.length === 0 && isDeclaredCrate)) {
    const meant = externs.length > 0 ? defs : [crate.externCrate(name) ?? UNKNOWN_DEF];
    if (isUse && !path.isGlobal && isHidden(path, meant, cx)) {
      // Under a `cfg`, the local item is often the stand-in for a crate that is left out.
      const isConditional = surroundingsAt(path.node.source.tokens, path.node.start).cfgs.length > 0;
      return { impact: 'behavior', isCertain: !isConditional, prefix: '::' };
    }
    // A renamed crate joins the extern prelude, so the path goes on working.
    const isRenamed = externs.length > 0 && externs.every((item) => item.crateName !== name);
    return isRenamed ? { impact: 'harmless', isCertain: true, prefix: 'crate::' } : undefined;
  }
  if (defs.length === 0) {
    // In a real crate that compiles, the name is in the root even where a macro that cannot be seen put it.
    const isInRealCrate = crate.files.target !== undefined && !expansionOf(path.node.source);
    return isInRealCrate && !crate.macrosNamed(name).length
      ? { impact: 'error', isCertain: false, prefix: 'crate::' }
      : undefined;
  }
  const isFoundAnyway = isUse && !path.isGlobal && module === root && !isDeclaredCrate;
  // A `mod std` that stands in for the real one under some `cfg` has no one spelling in 2018.
  const isCertain = !(name === 'std' && crate.noStd !== 'always');
  return { impact: isFoundAnyway ? 'harmless' : 'error', isCertain, prefix: 'crate::' };
}

/** Old-style code in a newer crate: the name is not where the edition looks, but it is in the root. */
function verdictOnLater(path: RootedPath, cx: LintContext): Verdict | undefined {
  const { crate } = cx.semantics;
  // In an arm by itself, the path may mean a crate that the macro's users have.
  if (path.node.closest('macro_definition') || !crate.files.target) return undefined;
  if (isMacroName(path)) return rootDefsOf(crate.root, path).length > 0 ? NEEDS_CRATE : undefined;
  if (
    crate.root.writtenEntries(path.name).every(({ item }) => item.kind === 'externCrate') ||
    crate.declaresCrate(path.name)
  )
    return undefined;
  const scope = cx.semantics.scopeOf(path.node);
  const namespaces = path.isSingle ? (['type', 'value', 'macro'] as const) : (['type'] as const);
  const module = moduleOf(scope);
  const isItsOwnImport =
    path.isSingle && module.self !== crate.root && module.writtenEntries(path.name).every(isImport);
  if (
    !path.isGlobal &&
    !isItsOwnImport &&
    namespaces.some((namespace) => lookup(scope, path.name, namespace).length > 0)
  )
    return undefined;
  if (
    !path.isGlobal &&
    isItsOwnImport &&
    namespaces.some((namespace) => lookup(scope, path.name, namespace).some((def) => def !== UNKNOWN_DEF))
  )
    return undefined;
  const hasUnseenGlob = module.self
    .entries('*')
    .some((glob) => globSourcesOf(module.self, glob as ImportEntry).includes(UNKNOWN_DEF));
  if (!path.isGlobal && (hasUnseenGlob || expansionOf(path.node.source))) return undefined;
  return rootDefsOf(crate.root, path).length > 0 ? NEEDS_CRATE : undefined;
}

function verdictOn(path: RootedPath, isUse: boolean, cx: LintContext): Verdict | undefined {
  if (RELATIVE.test(path.name) || !cx.semantics.isOwnToken(path.node)) return undefined;
  return cx.edition === 2015 ? verdictOn2015(path, isUse, cx) : verdictOnLater(path, cx);
}

function prefixed(node: SyntaxNode, prefix: string): TextEdit {
  // As in `return::a()`.
  const space = /\w/.test(node.source.text[node.start - 1] ?? '') ? ' ' : '';
  return insert(node.start, space + (node.word === '::' ? prefix.slice(0, -2) : prefix));
}

/** Nothing can be put before a macro's `$path`, so one that the call spells is reported, and fixed, at its start there. */
function startAtCall(path: SyntaxNode): Located | undefined {
  const start = path.source.at(path.first);
  return writtenText(path)?.startsWith('$') && writtenText(start)?.startsWith('$') === false ? start : undefined;
}

function report(node: SyntaxNode, found: [RootedPath, Verdict][], edits: TextEdit[], cx: LintContext): void {
  const [path, verdict] = found.find(([, { impact }]) => impact !== 'harmless') ?? found[0];
  const message =
    verdict.prefix === '::'
      ? `from edition 2018, \`${path.name}\` here means the local item and not the crate`
      : NEEDS_CRATE_MESSAGE;
  const certainty = found.every(([, { isCertain }]) => isCertain) ? 'certain' : 'possible';
  cx.report(startAtCall(node) ?? node, {
    message,
    impact: verdict.impact,
    certainty,
    fixes: [automatic(`Start the path with \`${verdict.prefix}\``, edits)],
  });
}

function checkPath(node: SyntaxNode, cx: LintContext): void {
  const path = {
    ...rootedPath(node),
    isGlobal: true,
    isSingle: node.field !== 'path' && rootedPath(node).isSingle,
  };
  const verdict = verdictOn(path, false, cx);
  let whole = node;
  while (whole.field === 'path' && whole.parent) whole = whole.parent;
  if (verdict) report(whole, [[path, verdict]], [prefixed(node, verdict.prefix)], cx);
}

function checkGlobalPath(node: SyntaxNode, cx: LintContext): void {
  if (node.word === '::' && !node.peek('path') && !node.closest('use_declaration', 'visibility_modifier'))
    checkPath(node, cx);
}

function checkAttributes(source: Source, cx: LintContext): void {
  const { root } = cx.semantics.crate;
  for (const { name, start, end, isCode } of cx.edition === 2015 ? globalPathsInAttributes(source.tokens) : []) {
    const isCrate = root.entries(name).some(({ item }) => item.kind === 'externCrate');
    if (isCrate || lookupIn(root, name, 'type').length + lookupIn(root, name, 'value').length === 0) continue;
    cx.report(
      { source, start, end },
      {
        message: NEEDS_CRATE_MESSAGE,
        impact: 'error',
        certainty: isCode ? 'certain' : 'possible',
        fixes: [automatic('Start the path with `crate::`', [insert(start, 'crate')])],
      },
    );
  }
}

export const absolutePathsNotStartingWithCrate = defineLint({
  name: 'absolute_paths_not_starting_with_crate',
  edition: 2018,
  phase: 'before-and-after',
  needs: 'names',
  guidePage: 'path-changes',
  summary: 'A path from the crate root must start with `crate::`.',
  explanation:
    'In 2015 a `use` path, a path that starts with `::` and `pub(in …)` begin at the crate root. From 2018 a `use` ' +
    'begins in its own module and `::` names another crate. An import of a crate that a local item of the same ' +
    'name would silently take over gets a leading `::`. In the root module both rules agree, which is harmless.',
  example: { before: 'use shapes::Circle;', after: 'use crate::shapes::Circle;' },
  blindSpots:
    'A first name that only a procedural macro defines is `possible`. So is a path in an attribute, except in those of serde.',
  scan: checkAttributes,
  visit: {
    scoped_identifier: checkGlobalPath,
    scoped_type_identifier: checkGlobalPath,
    visibility_modifier(node, cx) {
      if (node.source.tokens.words[node.first + 2] === 'in' && node.children[0]) checkPath(node.children[0], cx);
    },
    use_declaration(node, cx) {
      const argument = node.get('argument');
      const starts = argument ? startsOf(argument) : [];
      const found = starts.flatMap((path): [RootedPath, Verdict][] => {
        const verdict = verdictOn(path, true, cx);
        return verdict ? [[path, verdict]] : [];
      });
      if (!argument || found.length === 0) return;
      const isUniform =
        found.length === starts.length && found.every(([, { prefix }]) => prefix === found[0][1].prefix);
      const isFlat = starts.every((path) => path.node === argument || path.node.word !== '::');
      const each = found.map(([path, { prefix }]) => prefixed(path.node, prefix));
      // In `use ::{a, std::fmt}` the `::` has to go, since `::crate` is no path.
      const unrooted = argument.word === '::' ? [{ start: argument.start, end: argument.start + 2, newText: '' }] : [];
      report(
        argument,
        found,
        isUniform && isFlat ? [prefixed(argument, found[0][1].prefix)] : [...unrooted, ...each],
        cx,
      );
    },
  },
});
