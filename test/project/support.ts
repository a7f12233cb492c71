import { join, relative } from 'node:path';
import { CargoProjects } from '../../server/src/project/workspaces/cargo-projects';
import { FileStore } from '../../server/src/project/files/file-store';
import { scratch } from '../support/scratch';

/** The project model over new files. Its CARGO_HOME is the folder `home` among them. */
export function openProject(texts) {
  const root = scratch(texts);
  const files = new FileStore();
  const projects = new CargoProjects(files, join(root, 'home'));
  const at = (path) => join(root, path);
  const short = (path) => relative(root, path).replaceAll('\\', '/');
  return { root, files, projects, at, short, packageAt: (folder) => projects.packageOf(at(`${folder}/Cargo.toml`)) };
}

export const emptyFiles = (...paths) => Object.fromEntries(paths.map((path) => [path, '']));
