/** A rust-project.json. Each crate is `[name, root, more]`, and its `deps` are the names of earlier ones, or `[alias, name]`. */
export function description(crates, more = {}) {
  const dependencyOf = (dependency) => {
    const [name, original = name] = [dependency].flat();
    return { name, crate: crates.findIndex(([each]) => each === original) };
  };
  const entries = crates.map(([name, root, { deps = [], ...rest } = {}]) => ({
    ...{ display_name: name, root_module: root, edition: '2021' },
    ...{ deps: deps.map(dependencyOf), ...rest },
  }));
  return JSON.stringify({ ...more, crates: entries }, undefined, 2);
}
