import { dirname, isAbsolute, relative, sep } from 'node:path';
import { Uri, window } from 'vscode';
import {
  describeReadiness,
  type CommandArgument,
  type PackageReadiness,
  type Readiness,
} from '../server/src/lsp/wire/protocol';

function holds(folder: string, file: string): boolean {
  const path = relative(folder, file);
  return !isAbsolute(path) && path.split(sep)[0] !== '..';
}

/** The innermost package whose folder holds the active file. */
export function activePackage(packages: readonly PackageReadiness[]): PackageReadiness | undefined {
  const document = window.activeTextEditor?.document;
  if (document?.uri.scheme !== 'file') return undefined;
  const holding = packages.filter(({ manifest }) => manifest !== null && holds(dirname(manifest), document.uri.fsPath));
  const [innermost] = holding.sort((a, b) => b.manifest!.length - a.manifest!.length);
  return innermost ?? (document.languageId === 'rust' ? packages.find(({ manifest }) => manifest === null) : undefined);
}

export const canMigrate = ({ manifest, edition, target }: PackageReadiness): boolean =>
  manifest !== null && edition !== target;

export function argumentFor({ manifest, name }: PackageReadiness): CommandArgument {
  return { uri: Uri.file(manifest!).toString(), package: name };
}

/** Asks which package to migrate, where there is a choice. Undefined if the user backs out. */
export async function chooseMigration(readiness: Readiness | undefined): Promise<CommandArgument | undefined> {
  const packages = readiness?.packages.filter(canMigrate) ?? [];
  if (packages.length < 2) return {};
  const items = [
    { label: 'Every package', description: '', argument: {} },
    ...packages.map((entry) => ({
      label: entry.name,
      description: describeReadiness(entry),
      argument: argumentFor(entry),
    })),
  ];
  return (await window.showQuickPick(items, { title: 'Migrate', placeHolder: 'What to migrate' }))?.argument;
}
