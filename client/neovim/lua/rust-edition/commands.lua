-- :RustEdition and its subcommands.
local preview = require('rust-edition.preview')
local quickfix = require('rust-edition.quickfix')
local status = require('rust-edition.status')

local M = {}

local EDITIONS = { '2018', '2021', '2024' }
local SWITCHES = { ['--tidy'] = 'tidy', ['--test'] = 'test', ['--commit'] = 'commit' }

-- By the id of the client: the last result that had a report.
local reported = {}
local pull_requests = {}
local last_client

local function warn(message)
  vim.notify(message, vim.log.levels.WARN)
end

--- A preview, a report or the quickfix list has no server, so the last one goes on serving there.
local function current_client()
  local attached = vim.lsp.get_clients({ name = status.SERVER, bufnr = 0 })[1]
  local all = vim.lsp.get_clients({ name = status.SERVER })
  local is_auxiliary = vim.bo.buftype ~= '' or vim.bo.filetype ~= 'rust'
  return attached or is_auxiliary and (#all == 1 and all[1] or vim.list_contains(all, last_client) and last_client) or nil
end

local function present(client, command, result)
  local message = result.verdict or result.message
  if result.commits and #result.commits > 0 then
    message = ('Applied in %d commit%s. %s'):format(#result.commits, #result.commits == 1 and '' or 's', message)
  elseif result.saved and command ~= 'revertMigration' then
    message = 'Applied and saved. ' .. message
  elseif result.edited then
    message = message .. ' :RustEdition! revert reverts the other files.'
  end
  pull_requests[client.id] = result.pullRequest or pull_requests[client.id]
  if result.report then
    reported[client.id] = result
  end
  if result.places and #result.places > 0 then
    quickfix.show_places('Edition report', result.places)
  elseif result.report and result.isWarning then
    message = message .. ' :RustEdition report says why.'
  end
  vim.notify(message, result.isWarning and vim.log.levels.WARN or vim.log.levels.INFO)
end

local function execute(client, command, argument)
  -- A buffer that is older than its file, as after `git checkout`, would hide that file from the server.
  vim.cmd('silent! checktime')
  local params = {
    command = 'rustEdition.' .. command,
    arguments = { vim.tbl_extend('force', argument, { quiet = true, save = true }) },
  }
  client:request('workspace/executeCommand', params, function(problem, result)
    if problem then
      vim.notify(problem.message, vim.log.levels.ERROR)
    else
      present(client, command, result)
    end
  end)
end

--- Each word is an edition, the name of a package or a switch. All that follows `--verify-with` is one command.
local function argument_of(client, words)
  local argument = {}
  for index, word in ipairs(words) do
    if word == '--verify-with' then
      argument.verifyWith = { vim.list_slice(words, index + 1) }
      break
    elseif SWITCHES[word] then
      argument[SWITCHES[word]] = true
    else
      argument[word:find('^%d+$') and 'to' or 'package'] = word
    end
  end
  local named = vim.iter(status.packages(client)):find(function(package)
    return package.name == argument.package and type(package.manifest) == 'string'
  end)
  argument.uri = named and vim.uri_from_fname(named.manifest)
  return argument
end

local function scoped(command)
  return function(client, words)
    execute(client, command, argument_of(client, words))
  end
end

local function previewed(command)
  return function(client, words)
    if not preview.show() then
      scoped(command)(client, words)
    end
  end
end

local function with_report(use)
  return function(client)
    if not reported[client.id] then
      return warn('No command has made a report yet.')
    end
    use(reported[client.id])
  end
end

local function with_preview(use)
  return function()
    if not use() then
      warn('No migration is previewed.')
    end
  end
end

local SUBCOMMANDS = {
  fixWorkspace = scoped('fixWorkspace'),
  verify = scoped('verify'),
  fixFile = function(client)
    execute(client, 'fixFile', { uri = vim.uri_from_bufnr(0) })
  end,
  migrate = previewed('migrate'),
  tidy = previewed('tidy'),
  preview = with_preview(preview.show),
  apply = with_preview(function()
    return preview.decide(true)
  end),
  commit = with_preview(function()
    return preview.decide('commit')
  end),
  copy = function(client)
    if not pull_requests[client.id] then
      return warn('No migration has been applied yet.')
    end
    local register = vim.fn.has('clipboard') == 1 and '+' or '"'
    vim.fn.setreg(register, pull_requests[client.id])
    vim.notify(("The pull request's text is in register %s."):format(register))
  end,
  discard = with_preview(function()
    return preview.decide(false)
  end),
  revert = function(client, words, has_bang)
    execute(client, 'revertMigration', { keepEdited = has_bang, package = words[1] })
  end,
  cancel = function(client)
    for id, request in pairs(client.requests) do
      if request.method == 'workspace/executeCommand' then
        client:cancel_request(id)
      end
    end
  end,
  findings = quickfix.show_findings,
  audit = with_report(function(result)
    quickfix.show_places('Edition report', result.places or {})
  end),
  report = with_report(function(result)
    preview.open_report(result.report)
  end),
  status = function(client)
    local lines = vim.tbl_map(function(package)
      return package.name .. ' ' .. status.describe(package)
    end, status.packages(client))
    vim.notify(#lines > 0 and table.concat(lines, '\n') or 'No package has been found yet.')
  end,
}

function M.run(call)
  local name = table.remove(call.fargs, 1) or 'status'
  local client = current_client()
  if not SUBCOMMANDS[name] then
    return warn(('There is no subcommand %s; see :help :RustEdition.'):format(name))
  elseif not client then
    return warn('No rust-edition-lsp serves this buffer; see :checkhealth rust-edition.')
  end
  last_client = client
  SUBCOMMANDS[name](client, call.fargs, call.bang)
end

function M.from_code_action(command, context)
  last_client = vim.lsp.get_client_by_id(context.client_id)
  if not preview.show() then
    execute(last_client, 'migrate', command.arguments[1])
  end
end

function M.complete(lead, line)
  local name, client = line:match('RustEdition!?%s+(%S+)%s'), current_client()
  local words = not name and vim.tbl_keys(SUBCOMMANDS) or {}
  local takes_edition = name == 'migrate' or name == 'fixWorkspace' or name == 'verify'
  if name == 'migrate' or name == 'tidy' then
    vim.list_extend(words, { '--test', '--commit', '--verify-with', name == 'migrate' and '--tidy' or '' })
  end
  if takes_edition or name == 'revert' or name == 'tidy' then
    vim.list_extend(words, takes_edition and EDITIONS or {})
    for _, package in ipairs(client and status.packages(client) or {}) do
      table.insert(words, type(package.manifest) == 'string' and package.name or '')
    end
  end
  table.sort(words)
  return vim.tbl_filter(function(word)
    return word ~= '' and vim.startswith(word, lead)
  end, words)
end

--- The code action on a name such as `gen`.
function M.rename(command, context)
  local client = vim.lsp.get_client_by_id(context.client_id)
  vim.ui.input({ prompt = 'New name: ' }, function(name)
    if name and name:find('%S') then
      execute(client, 'rename', vim.tbl_extend('force', command.arguments[1], { name = name }))
    end
  end)
end

return M
