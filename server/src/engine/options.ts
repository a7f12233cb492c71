import { appliesTo, isIdiom, isNamedBy, type LintDeclaration } from '../lints/declaration';
import { ALL_LINTS } from '../lints/registry';
import type { Package, ProjectSettings } from '../project/model';
import { NEWEST_EDITION, type Edition } from '../syntax/edition';

/** From flags or editor settings. What is set here overrides the project's settings. */
export interface Options extends ProjectSettings {
  /** For files with no manifest. */
  edition?: Edition;
  /** Also report and fix harmless and allowed findings. */
  all?: boolean;
  /** `rust-version` and a pinned toolchain are about to be raised, so they do not hold a fix back. */
  ignoreRustVersion?: boolean;
  /** Leave out what earlier builds have settled. */
  withoutSettled?: boolean;
  /** Unless lints are selected, also report `rust_2024_idioms`, as hints. */
  hints?: boolean;
}

export function targetEdition(options: Options, project: ProjectSettings | undefined): Edition {
  return options.to ?? project?.to ?? NEWEST_EDITION;
}

export const DEFAULT_LINTS: readonly LintDeclaration[] = ALL_LINTS.filter((lint) => !isIdiom(lint));

export function isIgnored(lint: LintDeclaration, options: Options, project: ProjectSettings | undefined): boolean {
  return (options.ignore ?? project?.ignore ?? []).some((name) => isNamedBy(lint, name));
}

/** `select` replaces the default, which is every lint but the idioms; `ignore` then takes away. */
export function selectedLints(options: Options, project: ProjectSettings | undefined): Set<LintDeclaration> {
  const select = options.select ?? project?.select;
  const lints = select?.length
    ? ALL_LINTS.filter((lint) => select.some((name) => isNamedBy(lint, name)))
    : DEFAULT_LINTS;
  return new Set(lints.filter((lint) => !isIgnored(lint, options, project)));
}

/** The idioms that an editor shows without being asked. */
export function hintedLints(options: Options, owner: Package | undefined): LintDeclaration[] {
  if (!options.hints || !owner || (options.select ?? owner.settings.select)?.length) return [];
  return ALL_LINTS.filter(
    (lint) =>
      lint.phase === 'after' &&
      appliesTo(lint, owner.edition, owner.edition) &&
      !isIgnored(lint, options, owner.settings),
  );
}

export function unknownLintNames(names: readonly string[]): string[] {
  return names.filter((name) => !ALL_LINTS.some((lint) => isNamedBy(lint, name)));
}
