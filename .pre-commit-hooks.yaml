- id: rust-edition-check
  name: Rust edition check
  description: Fails while something would break on the target edition.
  entry: rust-edition-lsp check --format short
  language: node
  files: '\.(rs|md)$|(^|/)(Cargo|\.?rustfmt)\.toml$'
  # An edit can bring a finding in another file, and a file that is named is exempt from `exclude`.
  pass_filenames: false
