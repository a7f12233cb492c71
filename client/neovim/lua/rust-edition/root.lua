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

--- The strings of an array that is written as `key = [...]` in the text of a table.
local function strings_of(text, key)
  local array = ('\n' .. text):match('\n%s*' .. key .. '%s*=%s*(%b[])') or ''
  return vim.iter(array:gmatch('(["\'])(.-)%1')):map(function(_, string)
    return string
  end):totable()
end

--- Whether the manifest has a workspace that takes the package in. As for Cargo, a member that it names wins over `exclude`.
local function is_workspace_of(manifest, package)
  local is_workspace, in_table, lines = false, false, {}
  for _, line in ipairs(vim.fn.filereadable(manifest) == 1 and vim.fn.readfile(manifest) or {}) do
    is_workspace = is_workspace or line:find('^%s*%[%s*workspace%s*[%].]') ~= nil
    if line:find('^%s*%[') then
      in_table = line:find('^%s*%[%s*workspace%s*%]') ~= nil
    elseif in_table then
      table.insert(lines, (line:gsub('#.*', '')))
    end
  end
  local function lists(key)
    return vim.iter(strings_of(table.concat(lines, '\n'), key)):any(function(path)
      return vim.fs.relpath(vim.fs.normalize(vim.fs.joinpath(vim.fs.dirname(manifest), path)), package) ~= nil
    end)
  end
  return is_workspace and (manifest == package or lists('members') or not lists('exclude'))
end

local DESCRIPTIONS = { 'rust-project.json', '.rust-project.json' }

--- The topmost of the folders in a row that have a meson.build. Meson's description is in a build folder below that.
local function meson_root(file)
  local root = vim.fs.root(file, 'meson.build')
  while root and root ~= vim.fs.dirname(root) and vim.uv.fs_stat(vim.fs.joinpath(vim.fs.dirname(root), 'meson.build')) do
    root = vim.fs.dirname(root)
  end
  return root
end

local function is_script(file)
  local head = vim.fn.filereadable(file) == 1 and vim.fn.readfile(file, '', 2) or {}
  return vim.iter(head):any(function(line)
    return line:find('^%-%-%-') ~= nil or line:find('^#!.*cargo') ~= nil
  end)
end

--- The folder of the file's workspace, of its package if that stands alone, of its rust-project.json, or of a script.
--- Nil for the source of a dependency.
function M.of(name)
  local file = name ~= '' and M.real_path(name)
  if not file or is_dependency(file) then
    return nil
  end
  local manifests = vim.fs.find('Cargo.toml', { path = vim.fs.dirname(file), upward = true, limit = math.huge })
  local manifest = vim.iter(manifests):find(function(candidate)
    return is_workspace_of(candidate, manifests[1])
  end) or manifests[1]
  local description = vim.fs.find(DESCRIPTIONS, { path = vim.fs.dirname(file), upward = true })[1]
  if description and #vim.fs.dirname(description) > #(manifests[1] and vim.fs.dirname(manifests[1]) or '') then
    return vim.fs.dirname(description)
  end
  if manifest then
    return vim.fs.dirname(manifest)
  end
  return vim.endswith(file, '.rs') and (meson_root(file) or is_script(file) and vim.fs.dirname(file)) or nil
end

return M
