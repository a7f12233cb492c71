import assert from 'node:assert/strict';
import { planBump } from '../../server/src/lints/cargo/edition-bump';
import { isManifestFile, ManifestChecker } from '../../server/src/driver/manifest-checker';
import { MANIFEST_LINTS } from '../../server/src/lints/cargo/manifest-lints';
import { tryParseToml } from '../../server/src/project/manifests/toml';
import { applyEdits } from '../../server/src/syntax/text';
import { openProject } from '../project/support';
import { randomFrom } from '../support/random';
import { FIXTURES } from './fixture';

const ROUNDS = Number(process.env.MUTATION_ROUNDS ?? 40);
const VALUES = ['1', 'true', '""', '"x"', '[]', '[1]', '["*"]', '{}', '{ workspace = true }', '[{}]', '"2015"'];

/** Changes one line, mostly in ways that leave the text TOML. */
function mutate(text, random) {
  const lines = text.split('\n');
  const at = random(lines.length);
  const line = lines[at];
  const value = VALUES[random(VALUES.length)];
  const changes = [
    '',
    lines[random(lines.length)],
    line.slice(0, random(line.length + 1)),
    line.replace(/=.*/, `= ${value}`),
    line.replace(/(?<== )("[^"]*"|false|true|\[.*?\])(?=[, ]*\}?$)/, value),
    line.replace(/^\[(.*)\]$/, '[[$1]]'),
  ];
  return lines.with(at, changes[random(changes.length)]).join('\n');
}

describe('mutated manifests', () => {
  for (const [index, { name, files: texts, to }] of FIXTURES.entries()) {
    it(`${name}: no lint fails, and every fix and bump leaves TOML`, () => {
      const random = randomFrom(index + 1);
      const { files, projects, at, root } = openProject(texts);
      const checker = new ManifestChecker(files, projects);
      const request = { lints: new Set(MANIFEST_LINTS), target: to, fallbackEdition: 2015, includeHarmless: true };
      const paths = Object.keys(texts).filter(isManifestFile);
      for (let round = 0; round < ROUNDS; round++) {
        for (const path of paths) files.setBuffer(at(path), random(3) ? mutate(texts[path], random) : texts[path]);
        const state = paths.map((path) => files.read(at(path))).join('\n---\n');
        const assertSound = (edits, home) => {
          for (const file of new Set(edits.map((edit) => edit.file ?? home))) {
            const own = edits.filter((edit) => (edit.file ?? home) === file);
            assert.ok(tryParseToml(applyEdits(files.tryRead(file) ?? '', own)), state);
          }
        };
        for (const file of paths.map(at)) {
          const { reports, skipped } = checker.check(file, request);
          for (const { reason } of skipped) assert.match(reason, /not valid TOML/, `${reason}\n${state}`);
          for (const { edits } of reports.flatMap((report) => report.fixes)) assertSound(edits, file);
        }
        const { packages, skipped } = projects.discover([root]);
        if (skipped.length === 0) assertSound(planBump(files, projects, packages, to).edits);
      }
    });
  }
});
