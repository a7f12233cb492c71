-- Does what a user would in src/lib.rs, and writes what it saw as JSON to $REPORT.
local report = { messages = {} }

local function wait_for(what, condition)
  assert(vim.wait(120000, condition, 20), 'timed out waiting for ' .. what)
end

local function first_line()
  return vim.api.nvim_buf_get_lines(0, 0, 1, true)[1]
end

local function choose_action(pattern)
  vim.ui.select = function(items, options, choose)
    report.menu = report.menu or vim.tbl_map(options.format_item, items)
    for _, item in ipairs(items) do
      if options.format_item(item):find(pattern, 1, true) then
        return choose(item)
      end
    end
  end
  vim.lsp.buf.code_action()
end

local function session()
  vim.lsp.handlers['window/showMessage'] = function(_, params)
    table.insert(report.messages, params.message)
  end
  vim.cmd('edit src/lib.rs')
  wait_for('diagnostics', function() return #vim.diagnostic.get(0) > 0 end)
  local diagnostic = vim.diagnostic.get(0)[1]
  local count = #vim.diagnostic.get(0)
  report.diagnostic = { code = diagnostic.code or diagnostic.user_data.lsp.code, text = first_line():sub(diagnostic.col + 1, diagnostic.end_col) }

  vim.api.nvim_win_set_cursor(0, { 1, diagnostic.col })
  choose_action('r#gen')
  wait_for('the quick fix', function() return #vim.diagnostic.get(0) < count end)
  report.fixed_line = first_line()

  vim.api.nvim_buf_set_lines(0, -1, -1, true, { 'pub fn unsaved() { let _ü = "🦀"; let gen = 2; let _ = gen; }' })
  vim.cmd('RustEdition migrate')
  wait_for('the migration', function() return vim.fn.getbufvar(vim.fn.bufnr('Cargo.toml'), '&modified') == 1 and #report.messages > 0 end)
  report.manifest_before_saving = table.concat(vim.fn.readfile('Cargo.toml'), '\n')
  vim.cmd('silent wall')
end

local ok, problem = pcall(session)
report.problem = not ok and problem or nil
vim.fn.writefile({ vim.json.encode(report) }, vim.env.REPORT)
vim.cmd('qall!')
