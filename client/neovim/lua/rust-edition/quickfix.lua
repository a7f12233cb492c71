-- Lists findings, and the places of a report, in quickfix.
local status = require('rust-edition.status')

local M = {}

local CATEGORIES = { review = 'to review', warnings = 'not blocking' }
local FILE_START = { start = { line = 0, character = 0 }, ['end'] = { line = 0, character = 0 } }

--- Each place has `uri`, `range`, `section` and `message`, and may have `lint`.
function M.show_places(title, places)
  local items = vim.lsp.util.locations_to_items(places, 'utf-16')
  for _, item in ipairs(items) do
    local place = item.user_data
    item.text = ('%s: %s%s'):format(place.section, place.message, place.lint and ' [' .. place.lint .. ']' or '')
  end
  vim.fn.setqflist({}, ' ', { title = title, items = items })
  local window = vim.api.nvim_get_current_win()
  vim.cmd('botright cwindow')
  pcall(vim.api.nvim_set_current_win, window)
end

--- Waits in the running coroutine.
local function ask(client, method, params)
  local waiting = coroutine.running()
  client:request(method, params, function(problem, answer)
    assert(coroutine.resume(waiting, problem, answer))
  end)
  local problem, answer = coroutine.yield()
  return assert(answer, problem and problem.message)
end

local function list_findings(client)
  local places, undecided = {}, 0
  for _, package in ipairs(ask(client, 'rustEdition/readiness').packages) do
    local answer = ask(client, 'rustEdition/findings', { manifest = package.manifest or vim.NIL })
    undecided = undecided + package.counts.undecided
    for _, row in ipairs(answer.findings) do
      row.section = (CATEGORIES[row.category] or row.category) .. (row.hiddenBy and ', hidden by ' .. row.hiddenBy or '')
      table.insert(places, row)
    end
    for _, file in ipairs(answer.skipped) do
      table.insert(places, { uri = file.uri, range = FILE_START, section = 'not fully checked', message = file.reason })
    end
  end
  M.show_places('Edition findings', places)
  if #places == 0 then
    vim.notify('There is no finding.')
  elseif undecided > 0 then
    vim.notify(status.UNDECIDED_NOTE)
  end
end

function M.show_findings(client)
  coroutine.wrap(list_findings)(client)
end

return M
