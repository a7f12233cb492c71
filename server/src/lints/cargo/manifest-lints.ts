import { cargoDeprecatedKeys } from './cargo-deprecated-keys';
import { cargoInheritedDefaultFeatures } from './cargo-inherited-default-features';
import { cargoNeedlessLintLevels } from './cargo-needless-lint-levels';
import { cargoOldTool } from './cargo-old-tool';
import { cargoResolverChange } from './cargo-resolver-change';
import { cargoRustVersion } from './cargo-rust-version';
import { cargoTargetDiscovery } from './cargo-target-discovery';
import type { ManifestLint } from './manifest-lint';
import { rustfmtStyleEdition } from './rustfmt-style-edition';

export const MANIFEST_LINTS: readonly ManifestLint[] = [
  cargoDeprecatedKeys,
  cargoInheritedDefaultFeatures,
  cargoNeedlessLintLevels,
  cargoOldTool,
  cargoResolverChange,
  cargoRustVersion,
  cargoTargetDiscovery,
  rustfmtStyleEdition,
];
