import { headingOfBump } from '../engine/manifest-steps';
import { nameResolver, type Resolver } from '../lints/cargo/resolver';
import { parseManifest, type Manifest } from '../project/manifests/manifest';
import { setString } from '../project/manifests/toml-edits';
import type { Amendment } from './trial';
import type { Check } from './checks/check';

/** Names an older resolver than the new edition's, for as long as cargo shows that the dependencies would change. */
export const keepingDependencies =
  (checks: readonly Check[]): Amendment =>
  async ({ trial: { workspace, verifier, log }, move }) => {
    let notes = {};
    for (
      let version = workspace.version();
      version.resolver > verifier.original.resolver;
      version = workspace.version()
    ) {
      const objection = await verifier.objectionTo(version, checks);
      if (!objection) break;
      const older = String(Number(version.resolver) - 1) as Resolver;
      const root = parseManifest(workspace.manifest, workspace.engine.files.read(workspace.manifest)) as Manifest;
      const named = root.workspace?.get('resolver') ?? root.package?.get('resolver');
      log.stage([named ? setString(named, older) : nameResolver(root, older)], workspace.manifest);
      const cause = `with resolver ${version.resolver}, ${objection.errors[0].message}`;
      notes = { resolver: `Kept \`resolver = "${older}"\`: ${cause}.` };
      log.closeStep(headingOfBump(move.edition, notes));
    }
    return notes;
  };
