-- Migrates, tidies and commits with the plugin, and writes what it saw as JSON to $REPORT.
local report = {}
local notices = {}

local function wait_for(what, condition)
  assert(vim.wait(300000, condition, 20), 'timed out waiting for ' .. what .. ' after ' .. vim.inspect(notices))
end

local function session()
  vim.notify = function(message) table.insert(notices, message) end
  vim.cmd.edit('src/lib.rs')
  wait_for('the scan', function() return require('rust-edition').status():find('fixable') end)
  vim.cmd('RustEdition migrate --tidy --test --verify-with cargo check --offline')
  wait_for('the preview', function() return vim.bo.filetype == 'diff' or #notices > 0 end)
  report.preview = vim.api.nvim_buf_get_lines(0, 0, -1, true)
  vim.api.nvim_feedkeys('C', 'x', false)
  wait_for('the commits', function() return #notices > 0 end)
  vim.cmd('RustEdition copy')
  report.copied = vim.fn.getreg(vim.fn.has('clipboard') == 1 and '+' or '"')
  vim.cmd('RustEdition tidy')
  wait_for('the tidying', function() return #notices > 2 end)
  report.notices = notices
end

local ok, problem = pcall(session)
report.problem = not ok and problem or nil
vim.fn.writefile({ vim.json.encode(report) }, vim.env.REPORT)
vim.cmd('qall!')
