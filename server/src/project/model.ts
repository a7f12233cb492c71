import { dirname } from 'node:path';
import type { Edition } from '../syntax/edition';

/** Something that could not be analysed, so its package cannot be called ready. */
export interface Skipped {
  file: string;
  reason: string;
}

export type TargetKind = 'lib' | 'bin' | 'test' | 'example' | 'bench' | 'build';

export interface Target {
  kind: TargetKind;
  /** With `_` for `-`, as code names the crate. */
  crateName: string;
  rootFile: string;
  edition: Edition;
  isProcMacro: boolean;
  /** Whether `cargo test` compiles the examples in its documentation. */
  hasDoctests: boolean;
  /** The build makes it `#![no_std]`, whatever its root says. */
  noStd?: boolean;
  /** Set if only edition 2015 finds its file without a `path`: its place among the tables of its kind. */
  legacyPathAt?: number;
}

export interface Dependency {
  /** The key in the manifest. */
  key: string;
  /** The name of the package, which differs from the key after a rename. */
  packageName: string;
  kind: 'normal' | 'dev' | 'build';
  /** The triple or `cfg(…)` of the `[target]` table that it is in. */
  platform?: string;
  /** The versions that it accepts, in Cargo's syntax. */
  requirement?: string;
  /** Absolute. In a rust-project.json, the `manifestFile` of the crate. */
  path?: string;
  git?: string;
  /** The name of a registry other than crates.io. */
  registry?: string;
  features?: string[];
  noDefaultFeatures?: boolean;
  optional?: boolean;
}

/** From `[package.metadata.rust-edition-lsp]` over `[workspace.metadata.rust-edition-lsp]`. */
export interface ProjectSettings {
  to?: Edition;
  select?: string[];
  ignore?: string[];
  /** Sets of features that verification builds too, each as cargo's `--features` takes it. */
  features?: string[];
  /** Target triples that verification builds too. */
  targets?: string[];
  /** Functions that a migration may make compile to other code. */
  accept?: string[];
}

/** The release of Rust that rustup picks for a folder. */
export interface PinnedToolchain {
  /** A `rust-toolchain.toml` or `rust-toolchain`. */
  file: string;
  /** As it is written there. */
  channel: string;
  /** For a dated channel, the release that it led to. */
  version: string;
}

export interface Package {
  /** Absent for a package that has a Cargo.toml. */
  origin?: 'script' | 'rust-project';
  /** A crate of a rust-project.json that is no member: it is read, and never reported or edited. */
  isForeign?: boolean;
  name: string;
  version: string;
  directory: string;
  /** What it is known by. With an `origin`, that is its root file, unless it is foreign. */
  manifestFile: string;
  /** The manifest of its workspace, which is its own when it stands alone. */
  workspaceManifestFile: string;
  /** Where the workspace's sources are, if that may not be the folder of its manifest. */
  workspaceFolder?: string;
  /** The file of the build system that defines it, if its description says. */
  buildFile?: string;
  edition: Edition;
  inheritsEdition: boolean;
  rustVersion: string | undefined;
  inheritsRustVersion?: boolean;
  pinnedToolchain?: PinnedToolchain;
  /** `never` by `publish = false`; `unready` without the description and licence that crates.io asks for. */
  publishing?: 'never' | 'unready';
  targets: Target[];
  /** What Cargo would also build from edition 2018 on. */
  undiscoveredTargets?: Target[];
  dependencies: Dependency[];
  /** What each entry of `[features]` turns on. */
  features?: ReadonlyMap<string, string[]>;
  /** `[lints.rust]` and `[lints.clippy]`, inherited or not, named as in attributes, from lowest priority to highest. */
  lintLevels: { name: string; level: string }[];
  inheritsLints?: boolean;
  /** The `CARGO_PKG_*` and `CARGO_MANIFEST_*` variables. */
  environment?: Readonly<Record<string, string>>;
  settings: ProjectSettings;
}

export const workspaceFolderOf = (member: Package): string =>
  member.workspaceFolder ?? dirname(member.workspaceManifestFile);

/** Something to tell the user about how the project was read. `description` is a rust-project.json. */
export type ProjectNote =
  | { kind: 'cargo-chosen'; description: string }
  | { kind: 'description-chosen'; description: string; manifest: string }
  | { kind: 'strays' | 'generated-crates'; description: string; count: number }
  | { kind: 'guessed-edition'; description: string | undefined };

/** What a set of paths asks to have analysed. */
export interface Discovery {
  packages: Package[];
  /** The `.rs` files and the manifests (`Cargo.toml`, `rustfmt.toml`) under the paths, less the excluded ones. */
  files: string[];
  skipped: Skipped[];
  /** The folders met on the way whose packages are no members, and were left out. */
  outsiders?: string[];
  notes?: ProjectNote[];
}

/** The packages on disk. Objects keep their identity until `revision` changes. */
export interface Projects {
  /** Grows when a manifest or lockfile changes, or a file that Cargo would discover as a target comes or goes. */
  readonly revision: number;
  /** The package whose folder holds the file. Of a broken manifest, its last good state. */
  packageOf(file: string): Package | undefined;
  /** Why the manifests that govern the file cannot be used, if so. */
  problemOf(file: string): Skipped | undefined;
  /** The settings that hold for the file, also where it is in a workspace but in no package. */
  settingsOf(file: string): ProjectSettings | undefined;
  /** The packages that share a workspace with this one, itself included. */
  membersOf(member: Package): Package[];
  /** The members of the workspace whose root this manifest is, virtual or not; otherwise its own package. */
  packagesUnder(manifestFile: string): Package[];
  /** The source of a dependency, if it is on disk: by path, in Cargo's caches, or vendored. */
  sourceOf(dependent: Package, dependency: Dependency, lockingFolder?: string): Package | undefined;
  /** The folder of the workspace whose lockfile and configuration settle the package's dependencies. */
  lockingFolderOf(dependent: Package): string;
  /** True for build output, vendored, downloaded and git-ignored files and those that the settings exclude. */
  isExcluded(file: string): boolean;
  /** True for a folder in Cargo's caches or a vendor folder. */
  isDownloaded(directory: string): boolean;
  /** The `.rs` files directly in a folder. */
  rustFilesIn(directory: string): string[];
  /** Each path is a workspace, a package, a folder or a file. */
  discover(paths: readonly string[]): Discovery;
}
