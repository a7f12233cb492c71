import assert from 'node:assert/strict';
import { join, relative } from 'node:path';
import { Engine } from '../../server/src/engine/engine';
import { planMigration } from '../../server/src/engine/migration';
import { resolveWorklist } from '../../server/src/engine/worklist';
import { manifest, scratch } from '../support/scratch';

const CRATE = { 'Cargo.toml': manifest(2021, 'rust-version = "1.70"\n'), 'src/lib.rs': '' };

async function migrate(files, { path = '.', names } = {}) {
  const [folder, engine] = [scratch(files), await Engine.create()];
  const { toUpdate } = await planMigration(engine, resolveWorklist(engine, [join(folder, path)], names), {});
  return {
    read: (name) => engine.files.read(join(folder, name)),
    listed: toUpdate.map(({ file, line }) => `${relative(folder, file)}:${line}`),
  };
}

/** `<old>` marks what must change, and a line that ends with ` !` must be listed. */
const CASES = {
  '.github/workflows/ci.yml': `env:
  RUST_VERSION: "<1.70.0>"
  NODE_VERSION: 1.70
jobs:
  test:
    name: Rust 1.70 !
    strategy:
      matrix:
        rust: [stable, <1.70>, 1.90]
        toolchain:
          - beta
          - <1.70.0>
          - 1.75 !
        go:
          - 1.21
    container: rust:<1.70>-bookworm
    steps:
      - uses: dtolnay/rust-toolchain@<1.70.0>
      - uses: someone/rust-cache@v1.20.0
      # Pinned for Rust 1.70 !
      - run: cargo update -p tokio --precise 1.29.1
        if: matrix.rust == '<1.70>'
      - run: rustup toolchain install --profile minimal <1.70> && cargo +<1.70> check`,
  Dockerfile: `ARG RUST_VERSION=<1.78>
FROM docker.io/library/rust:<1.78.0>-slim AS build
FROM rust:1.78-buster !
FROM rust:1.78@sha256:00 !
FROM golang:1.22`,
  'ci/skip.sh': 'if [ "$RUST_VERSION" = 1.70.0 ]; then exit; fi !\ntest $MSRV = "1.70" && exit !',
  'ci/pinned.sh': 'RUST_VERSION=<1.70.0>\n[[ "${RUST_VERSION}" == <1.70.0> ]] && exit',
  'ci/older.sh': 'cargo +1.31 check --manifest-path other/Cargo.toml !',
  '.githooks/pre-commit': `rustfmt --check --edition <2021> "$@"
rustfmt --style-edition 2021 --edition=<2018> a.rs


rustc --edition 2021 tool.rs !`,
  '.pre-commit-config.yaml': '- id: rustfmt\n  args: ["--edition", "<2021>"]',
  'flake.nix': 'rust = pkgs.rust-bin.stable."<1.70.0>".default;\nprograms.rustfmt.edition = "<2021>";',
  'nix/rust.nix': 'fenix.toolchainOf {\n  channel = "1.70.0"; !\n  sha256 = "00";\n}',
  'README.md': `![MSRV](https://img.shields.io/badge/rustc-<1.70>+-blue.svg)

The minimum supported Rust version is
**<1.70.0>**.

Release 0.3 has the MSRV 1.56. !

It requires [Rust 1.70]. !

[Rust 1.70]: https://example.org

Twice as fast as in 1.40, since Rust 1.59 has \`asm!\`.

Copyright 2021.`,
  'CHANGELOG.md': 'The MSRV is 1.70.',
  'fuzz/Cargo.toml': manifest(2021, '[workspace]\n', 'fuzz'),
  'fuzz/Dockerfile': 'FROM rust:1.70',
};

const raised = (old) => (old.startsWith('20') ? '2024' : old.split('.').length === 3 ? '1.85.0' : '1.85');
const spelled = (text, spell) => text.replace(/<([\d.]+)>/g, (_, old) => spell(old)).replace(/ !$/gm, '');

describe("the Rust version and the edition in other tools' files", () => {
  for (const lineEnd of ['\n', '\r\n']) {
    it(`change where they are certain, and are listed elsewhere, with ${JSON.stringify(lineEnd)}`, async () => {
      const textsWith = (spell) =>
        Object.fromEntries(
          Object.entries(CASES).map(([name, text]) => [name, spelled(text, spell).replaceAll('\n', lineEnd)]),
        );
      const { read, listed } = await migrate({ ...CRATE, ...textsWith(String) });
      for (const [name, text] of Object.entries(textsWith(raised))) assert.equal(read(name), text);
      const marked = Object.entries(CASES).flatMap(([name, text]) =>
        text.split('\n').flatMap((line, index) => (line.endsWith(' !') ? [`${name}:${index + 1}`] : [])),
      );
      assert.deepEqual(listed.sort(), marked.sort());
    });
  }

  const member = (name) => ({
    [`${name}/Cargo.toml`]: manifest(2021, 'rust-version = "1.70"\n', name),
    [`${name}/src/lib.rs`]: '',
  });
  const shared = { Dockerfile: 'FROM rust:1.70', 'README.md': 'MSRV: 1.70', 'fmt.sh': 'rustfmt --edition 2021' };

  it('change only the compiler while a member stays', async () => {
    const root = { ...shared, 'Cargo.toml': '[workspace]\nmembers = ["a", "b"]\n' };
    const { read, listed } = await migrate({ ...root, ...member('a'), ...member('b') }, { names: ['a'] });
    assert.deepEqual([read('Dockerfile'), listed], ['FROM rust:1.85', ['README.md:1', 'fmt.sh:1']]);
  });

  it('are only listed above the workspace', async () => {
    const { listed } = await migrate({ ...shared, ...member('a'), '.git/HEAD': '' }, { path: 'a' });
    assert.deepEqual(listed, ['Dockerfile:1', 'README.md:1', 'fmt.sh:1']);
  });

  it('stay as they are when nothing moves', async () => {
    const { read, listed } = await migrate({ ...CRATE, 'Cargo.toml': manifest(2024), Dockerfile: 'FROM rust:1.70' });
    assert.deepEqual([read('Dockerfile'), listed], ['FROM rust:1.70', []]);
  });
});
