-- What each server last said of readiness and progress.
local root = require('rust-edition.root')

local M = {
  SERVER = 'rust-edition-lsp',
  UNDECIDED_NOTE = 'Only the compiler can settle the undecided places: run :RustEdition verify.',
}

-- By the id of the client.
local readiness = {}
local progress = {}

function M.packages(client)
  return readiness[client.id] and readiness[client.id].packages or {}
end

function M.on_readiness(_, params, context)
  readiness[context.client_id] = params
  vim.cmd.redrawstatus({ bang = true })
  vim.api.nvim_exec_autocmds('User', { pattern = 'RustEditionReadiness', modeline = false })
end

--- Follows commands, which can be cancelled; a scan shows in the readiness.
function M.on_progress(event)
  local id, token, value = event.data.client_id, event.data.params.token, event.data.params.value
  local client = vim.lsp.get_client_by_id(id)
  if not client or client.name ~= M.SERVER then
    return
  end
  if value.kind == 'begin' and value.cancellable and not progress[id] then
    progress[id] = { token = token, title = value.title }
  end
  local running = progress[id]
  if not running or running.token ~= token then
    return
  end
  running.text = running.title .. (value.message and ': ' .. value.message or '')
  if value.kind == 'end' then
    progress[id] = nil
  end
  if vim.fn.mode() == 'n' then
    vim.api.nvim_echo({ { progress[id] and vim.fn.strcharpart(running.text, 0, vim.v.echospace) or '' } }, false, {})
  end
  vim.cmd.redrawstatus({ bang = true })
end

--- Such as `2021 → 2024: 7 fixable, 2 to review`.
function M.describe(package)
  local counts, left = package.counts, {}
  for _, part in ipairs({
    { counts.fixable, '%d fixable' },
    { counts.review + counts.possible, '%d to review' },
    { counts.undecided, '%d undecided (verify to settle)' },
    { counts.skippedFiles, '%d skipped' },
    { counts.incompleteFiles, '%d with syntax errors' },
  }) do
    if part[1] > 0 then
      table.insert(left, part[2]:format(part[1]))
    end
  end
  local state = package.ready and 'ready' or #left > 0 and table.concat(left, ', ') or 'scanning'
  local editions = package.edition == package.target and package.edition or package.edition .. ' → ' .. package.target
  return editions .. ': ' .. state
end

local function innermost_package(packages, owners, buffer)
  local file, found = root.real_path(vim.api.nvim_buf_get_name(buffer)), nil
  for _, package in ipairs(packages) do
    if owners[file] and owners[file] == package.manifest then
      return package
    end
    local holds = type(package.manifest) == 'string'
      and not package.origin
      and vim.fs.relpath(vim.fs.dirname(package.manifest), file)
    if holds and (not found or #package.manifest > #found.manifest) then
      found = package
    end
  end
  return found
end

--- For a statusline: the running command, or else what is left in the buffer's package. Empty with no server.
--- @param buffer? integer
function M.line(buffer)
  local client = vim.lsp.get_clients({ name = M.SERVER, bufnr = buffer or 0 })[1]
  if not client then
    return ''
  elseif progress[client.id] then
    return progress[client.id].text
  end
  local packages = M.packages(client)
  local package = innermost_package(packages, (readiness[client.id] or {}).owners or {}, buffer or 0)
  if package then
    return M.describe(package)
  elseif not readiness[client.id] or readiness[client.id].scanning then
    return 'scanning'
  end
  local ready = vim.tbl_filter(function(each)
    return each.ready
  end, packages)
  return #packages > 0 and ('%d of %d ready'):format(#ready, #packages) or ''
end

return M
