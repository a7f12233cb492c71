import { dirname, isAbsolute, relative, sep } from 'node:path';
import { Uri, window } from 'vscode';
import {
  describeReadiness,
  type CommandArgument,
  type PackageReadiness,
  type Readiness,
} from '../server/src/lsp/wire/protocol';
import { EDITIONS, FIRST_RUST_OF } from '../server/src/syntax/edition';

function holds(folder: string, file: string): boolean {
  const path = relative(folder, file);
  return !isAbsolute(path) && path.split(sep)[0] !== '..';
}

/** The crate that the server names for the active file, or else the innermost package whose folder holds it. */
export function activePackage(readiness: Readiness | undefined): PackageReadiness | undefined {
  const { packages = [], owners = {} } = readiness ?? {};
  const document = window.activeTextEditor?.document;
  if (document?.uri.scheme !== 'file') return undefined;
  const [, owner] = Object.entries(owners).find(([file]) => relative(file, document.uri.fsPath) === '') ?? [];
  if (owner) return packages.find(({ manifest }) => manifest === owner);
  const holding = packages.filter(
    ({ manifest, origin }) => manifest !== null && !origin && holds(dirname(manifest), document.uri.fsPath),
  );
  const [innermost] = holding.sort((a, b) => b.manifest!.length - a.manifest!.length);
  return innermost ?? (document.languageId === 'rust' ? packages.find(({ manifest }) => manifest === null) : undefined);
}

export const canMigrate = ({ manifest, edition, target }: PackageReadiness): boolean =>
  manifest !== null && edition !== target;

export function argumentFor({ manifest, name }: PackageReadiness): CommandArgument {
  return { uri: Uri.file(manifest!).toString(), package: name };
}

async function choosePackages(packages: PackageReadiness[]): Promise<PackageReadiness[] | undefined> {
  if (packages.length < 2) return packages;
  const items = [
    { label: 'Every package', description: '', packages },
    ...packages.map((entry) => ({ label: entry.name, description: describeReadiness(entry), packages: [entry] })),
  ];
  return (await window.showQuickPick(items, { title: 'Migrate', placeHolder: 'What to migrate' }))?.packages;
}

/** Empty where there is no choice. Undefined if the user backs out. */
async function chooseEdition(packages: readonly PackageReadiness[]): Promise<CommandArgument | undefined> {
  const steps = EDITIONS.filter((step) => packages.some(({ edition }) => Number(edition) < step)).reverse();
  if (steps.length < 2) return {};
  const isTarget = (step: number): boolean => packages.some(({ target }) => Number(target) === step);
  const items = steps
    .sort((a, b) => Number(isTarget(b)) - Number(isTarget(a)))
    .map((to) => ({ label: `Edition ${to}`, description: `needs Rust ${FIRST_RUST_OF[to]}`, to }));
  const picked = await window.showQuickPick(items, { title: 'Migrate', placeHolder: 'Which edition to move to' });
  return picked && { to: picked.to };
}

/** Asks for the package and the edition, where the argument leaves a choice. Undefined if the user backs out. */
export async function chooseMigration(
  all: readonly PackageReadiness[],
  given: CommandArgument,
): Promise<CommandArgument | undefined> {
  if (given.to) return given;
  const movable = all.filter((entry) => canMigrate(entry) && (!given.package || entry.name === given.package));
  const chosen = given.uri ? movable : await choosePackages(movable);
  const edition = chosen && (await chooseEdition(chosen));
  return edition && { ...given, ...(chosen.length < movable.length && argumentFor(chosen[0])), ...edition };
}
