import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { scratch } from '../support/scratch';

function cargo(folder, args, env = {}) {
  return spawnSync('cargo', [...args], {
    cwd: folder,
    encoding: 'utf8',
    env: { ...process.env, CARGO_TARGET_DIR: join(folder, 'target'), CARGO_INCREMENTAL: '0', RUSTFLAGS: '', ...env },
  });
}

export function onEdition(files, edition) {
  return { ...files, 'Cargo.toml': files['Cargo.toml'].replace(/edition = "\d+"/, `edition = "${edition}"`) };
}

/** The errors of building the files, and what the program prints if it is to be run. */
export function build(files, { run, doctests }) {
  const folder = scratch(files);
  const steps = [[run ? 'run' : 'check'], ...(doctests ? [['test', '--doc']] : [])];
  const results = steps.map((step) => cargo(folder, [...step, '--offline', '--all-features', '--quiet']));
  const failed = results.find(({ status }) => status !== 0);
  return { errors: failed ? failed.stderr + failed.stdout : '', output: results[0].stdout };
}

/** rustc's findings of the groups or lints, as `file:line lint`. */
export function rustcFindings(files, names) {
  const flags = names.map((name) => `--force-warn ${name}`).join(' ');
  const { stdout } = cargo(scratch(files), ['check', '--offline', '--all-features', '--message-format=json'], {
    RUSTFLAGS: flags,
  });
  return stdout.split('\n').flatMap((line) => {
    const { message } = line.startsWith('{') ? JSON.parse(line) : {};
    let span = message?.code && message.spans.find(({ is_primary }) => is_primary);
    while (span && !(span.file_name in files)) span = span.expansion?.span;
    return span
      ? [
          {
            file: span.file_name,
            line: span.line_start,
            lint: message.code.code === 'E0133' ? 'unsafe_op_in_unsafe_fn' : message.code.code,
          },
        ]
      : [];
  });
}

/** The names of all lints that rustc has. */
export function rustcLints() {
  const help = spawnSync('rustc', ['-W', 'help'], { encoding: 'utf8' }).stdout;
  return new Set(
    [...help.matchAll(/^\s+([a-z0-9-]+)\s+(?:allow|warn|deny)\s/gm)].map(([, name]) => name.replaceAll('-', '_')),
  );
}
