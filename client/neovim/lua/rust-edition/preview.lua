-- Shows a migration as one diff, until the user applies or discards it. Closing its window does neither.
local M = {}

local pending

local function lines_of(params)
  local applying = params.commits and 'A applies and commits each step' or 'A applies and saves'
  local committing = params.canCommit and not params.commits and ', C also commits each step' or ''
  local keys = applying .. committing .. ', D discards, R opens the report, q closes for now, ]] goes to the next step.'
  local lines = { '# ' .. params.verdict, '# ' .. keys }
  for index, step in ipairs(params.steps) do
    vim.list_extend(lines, { '', ('# Step %d of %d: %s'):format(index, #params.steps, step.title) })
    for _, file in ipairs(step.files) do
      local name = vim.fn.fnamemodify(vim.uri_to_fname(file.uri), ':~:.'):gsub('\n', ' ')
      local hunks = (vim.text.diff or vim.diff)(file.before, file.after, { ctxlen = 3 })
      vim.list_extend(lines, { '', '--- ' .. name, '+++ ' .. name })
      vim.list_extend(lines, vim.split(hunks, '\r?\n', { trimempty = true }))
    end
  end
  return lines
end

function M.open_report(uri)
  vim.cmd('sview ' .. vim.fn.fnameescape(vim.uri_to_fname(uri)))
end

--- Returns whether a preview is waiting.
function M.show()
  if not pending then
    return false
  end
  local window = vim.fn.win_findbuf(pending.buffer)[1]
  if window then
    vim.api.nvim_set_current_win(window)
  else
    vim.cmd('tab sbuffer ' .. pending.buffer)
  end
  return true
end

--- Returns whether a preview was waiting.
function M.decide(decision)
  local decided = pending
  if not decided then
    return false
  end
  if decision == 'commit' and not decided.can_commit then
    vim.notify('The steps can be committed only in a git checkout that has no changes of your own.', vim.log.levels.WARN)
    return true
  end
  pending = nil
  -- The buffer may be on its way out already.
  pcall(vim.api.nvim_buf_delete, decided.buffer, { force = true })
  assert(coroutine.resume(decided.request, decision))
  return true
end

function M.on_exit(_, _, client_id)
  if pending and pending.client_id == client_id then
    M.decide(false)
    vim.notify('The server has stopped, so the previewed migration is discarded.', vim.log.levels.WARN)
  end
end

local function buffer_of(params)
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_name(buffer, 'rust-edition://migration')
  vim.api.nvim_buf_set_lines(buffer, 0, -1, true, lines_of(params))
  vim.bo[buffer].modifiable, vim.bo[buffer].filetype = false, 'diff'
  for key, command in pairs({ A = 'RustEdition apply', C = 'RustEdition commit', D = 'RustEdition discard', q = 'close' }) do
    vim.keymap.set('n', key, '<Cmd>' .. command .. '<CR>', { buffer = buffer })
  end
  for key, flags in pairs({ [']]'] = 'W', ['[['] = 'bW' }) do
    vim.keymap.set('n', key, function()
      vim.fn.search('^# Step ', flags)
    end, { buffer = buffer })
  end
  if params.report then
    vim.keymap.set('n', 'R', function()
      M.open_report(params.report)
    end, { buffer = buffer })
  end
  vim.api.nvim_create_autocmd('BufUnload', {
    buffer = buffer,
    callback = vim.schedule_wrap(function()
      if pending and pending.buffer == buffer then
        M.decide(false)
      end
    end),
  })
  return buffer
end

--- Answers `rustEdition/preview`. Neovim runs it in a coroutine, which waits here for the decision.
function M.confirm(_, params, context)
  if pending then
    vim.notify('Another migration is still previewed. Apply or discard that one first.', vim.log.levels.WARN)
    return false
  end
  pending = { buffer = buffer_of(params), request = coroutine.running(), client_id = context.client_id }
  pending.can_commit = params.canCommit
  M.show()
  if params.isWarning then
    vim.notify(params.verdict, vim.log.levels.WARN)
  end
  return coroutine.yield()
end

return M
