-- Which server a file belongs to.
local M = {}

--- Through every link. A file that is not saved yet keeps its own name.
function M.real_path(path)
  local parent = vim.fs.dirname(path)
  local real = vim.uv.fs_realpath(path)
  return vim.fs.normalize(real or (parent == path and path or vim.fs.joinpath(M.real_path(parent), vim.fs.basename(path))))
end

local function is_dependency(file)
  local home = vim.env.CARGO_HOME or vim.fs.joinpath(vim.uv.os_homedir(), '.cargo')
  for _, cache in ipairs({ 'registry', 'git' }) do
    if vim.fs.relpath(M.real_path(vim.fs.joinpath(home, cache)), file) then
      return true
    end
  end
  return file:find('/lib/rustlib/src/', 1, true) ~= nil or vim.fs.root(file, '.cargo-checksum.json') ~= nil
end

local function is_workspace(manifest)
  return vim.fn.filereadable(manifest) == 1
    and vim.iter(vim.fn.readfile(manifest)):any(function(line)
      return line:find('^%s*%[%s*workspace%s*[%].]') ~= nil
    end)
end

--- The folder of the file's workspace, or of its package if that stands alone. Nil for the source of a dependency.
function M.of(name)
  local file = name ~= '' and M.real_path(name)
  if not file or is_dependency(file) then
    return nil
  end
  local manifests = vim.fs.find('Cargo.toml', { path = vim.fs.dirname(file), upward = true, limit = math.huge })
  local manifest = vim.iter(manifests):find(is_workspace) or manifests[1]
  return manifest and vim.fs.dirname(manifest)
end

return M
