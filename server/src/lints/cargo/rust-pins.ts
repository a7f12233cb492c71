import { basename, join } from 'node:path';
import type { FileStore } from '../../project/files/file-store';
import { upFrom } from '../../project/files/paths';
import { tryParseToml } from '../../project/manifests/toml';
import { setString } from '../../project/manifests/toml-edits';
import { isOlderRust } from '../../project/manifests/versions';
import type { Package, Projects } from '../../project/model';
import { replace, type TextEdit } from '../../syntax/text';
import { isOwnFile } from './manifest-lint';

/** A file beside the manifests that names too old a Rust. With no edit, raising it is left to a person. */
export interface PinChange {
  file: string;
  edit?: TextEdit;
  note: string;
}

/** In the order that Clippy looks for them. */
const CLIPPY_NAMES = ['.clippy.toml', 'clippy.toml'];
const RELEASE = /^1\.\d+(\.\d+)?/;

/** With as many parts as the old release had, and whatever followed it. */
export const withRelease = (written: string, rust: string): string =>
  written.replace(RELEASE, (_, patch) => (patch && rust.split('.').length < 3 ? `${rust}.0` : rust));

function toolchainChange(files: FileStore, member: Package, rust: string): PinChange | undefined {
  const pin = member.pinnedToolchain;
  if (!pin || !isOlderRust(pin.version, rust)) return undefined;
  const { file, channel } = pin;
  if (!RELEASE.test(channel) || !isOwnFile(member, file)) {
    const place = isOwnFile(member, file) ? basename(file) : `the ${basename(file)} above the workspace`;
    return { file, note: `You must raise the toolchain in ${place}: it is ${channel}, and the code needs ${rust}.` };
  }
  const [text, raised] = [files.read(file), withRelease(channel, rust)];
  const value = tryParseToml(text)?.get('toolchain', 'channel');
  const start = text.indexOf(channel);
  const edit = value ? setString(value, raised) : replace({ start, end: start + channel.length }, raised);
  return { file, edit, note: `Raised the toolchain in ${basename(file)} from ${channel} to ${raised}.` };
}

function clippyConfigOf(files: FileStore, member: Package): string | undefined {
  return [...upFrom(member.directory)]
    .flatMap((folder) => CLIPPY_NAMES.map((name) => join(folder, name)))
    .find((file) => files.exists(file));
}

function clippyChange(
  files: FileStore,
  member: Package,
  rust: string,
  staying: readonly Package[],
): PinChange | undefined {
  const file = clippyConfigOf(files, member);
  const value = file === undefined ? undefined : tryParseToml(files.tryRead(file))?.get('msrv');
  const msrv = value?.string;
  if (!file || !value || !msrv || !RELEASE.test(msrv) || !isOlderRust(msrv, rust)) return undefined;
  if (!isOwnFile(member, file) || staying.some((other) => clippyConfigOf(files, other) === file)) {
    const note = `\`msrv\` in ${basename(file)} also holds for other packages; raise it from ${msrv} to ${rust} with them.`;
    return { file, note };
  }
  const raised = withRelease(msrv, rust);
  const note = `Raised \`msrv\` in ${basename(file)} from ${msrv} to ${raised}.`;
  return { file, edit: setString(value, raised), note };
}

/** What must change in rustup's and Clippy's files when the packages come to need `rust`; once for each file. */
export function pinChanges(
  files: FileStore,
  projects: Projects,
  packages: readonly Package[],
  rust: string,
): PinChange[] {
  const raised = new Set(packages.map((member) => member.manifestFile));
  const raisesShared = packages.some((member) => member.inheritsRustVersion);
  const keepsOlderPromise = ({ manifestFile, rustVersion, inheritsRustVersion }: Package): boolean =>
    !raised.has(manifestFile) && !(inheritsRustVersion && raisesShared) && isOlderRust(rustVersion ?? rust, rust);
  const changes = packages
    .filter(({ origin }) => !origin)
    .flatMap((member) => [
      toolchainChange(files, member, rust) ?? [],
      clippyChange(files, member, rust, projects.membersOf(member).filter(keepsOlderPromise)) ?? [],
    ]);
  return [...new Map(changes.flat().map((change) => [change.file, change])).values()];
}
