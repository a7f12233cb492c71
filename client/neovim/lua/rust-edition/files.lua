-- Puts a migration into the buffers and on disk. A file that is not loaded gets no buffer.
local BYTE_ORDER_MARK = '\239\187\191'

local M = {}

local function read(path)
  local file = io.open(path, 'rb')
  local text = file and file:read('*a')
  if file then
    file:close()
  end
  return text
end

local function put(path, text)
  if not text then
    return os.remove(path)
  end
  vim.fn.mkdir(vim.fs.dirname(path), 'p')
  local file = assert(io.open(path, 'wb'))
  assert(file:write(text))
  assert(file:close())
end

--- A buffer keeps neither the mark nor the kind of line end in its lines.
local function comparable(text)
  return text and (text:gsub('^' .. BYTE_ORDER_MARK, ''):gsub('\r\n', '\n'):gsub('\n$', ''))
end

--- Fails if the file is read-only, or is not what the change was made from.
local function target_of(write)
  local path, buffer = vim.uri_to_fname(write.uri), vim.uri_to_bufnr(write.uri)
  local name = vim.fn.fnamemodify(path, ':~:.')
  local target = vim.tbl_extend('force', write, { path = path, on_disk = read(path) })
  target.buffer = vim.api.nvim_buf_is_loaded(buffer) and buffer or nil
  local text = target.buffer and table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, true), '\n') .. '\n'
  if comparable(text or target.on_disk) ~= comparable(write.before) then
    error(name .. ' has changed meanwhile', 0)
  end
  local is_locked = target.buffer and (vim.bo[buffer].readonly or not vim.bo[buffer].modifiable)
  if is_locked or (target.on_disk and vim.fn.filewritable(path) ~= 1) then
    error(name .. ' is read-only', 0)
  end
  return target
end

--- Formatting or fixing on save would change what was previewed, and redo what a revert takes back.
local function edit_and_save(target)
  local buffer = target.buffer
  local ignored, fixes_end = vim.o.eventignore, vim.bo[buffer].fixendofline
  vim.bo[buffer].fixendofline = false
  vim.lsp.util.apply_text_edits(target.edits, buffer, 'utf-16')
  vim.opt.eventignore:append('BufWritePre')
  vim.api.nvim_buf_call(buffer, function()
    local is_saved, problem = pcall(vim.cmd, 'silent write')
    if not is_saved then
      vim.notify(('%s is changed, but not saved: %s'):format(target.path, problem), vim.log.levels.WARN)
    end
  end)
  vim.o.eventignore, vim.bo[buffer].fixendofline = ignored, fixes_end
end

--- Answers `rustEdition/write`.
function M.write(_, params)
  local targets, written = {}, {}
  local succeeded, problem = pcall(function()
    targets = vim.tbl_map(target_of, params.files)
    for _, target in ipairs(targets) do
      if not (target.buffer and target.after) then
        table.insert(written, target)
        local mark = vim.startswith(target.on_disk or '', BYTE_ORDER_MARK) and BYTE_ORDER_MARK or ''
        put(target.path, target.after and mark .. target.after)
      end
    end
  end)
  if not succeeded then
    for _, target in ipairs(written) do
      pcall(put, target.path, target.on_disk)
    end
    return { applied = false, failureReason = problem }
  end
  for _, target in ipairs(targets) do
    if target.buffer and target.after then
      edit_and_save(target)
    elseif target.buffer then
      vim.api.nvim_buf_delete(target.buffer, { force = true })
    end
  end
  return { applied = true }
end

return M
