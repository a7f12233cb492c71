-- Uses the plugin as a user would in a workspace, and writes what it saw as JSON to $REPORT.
local report = {}
local notices = {}

local function wait_for(what, condition)
  assert(vim.wait(120000, condition, 20), 'timed out waiting for ' .. what .. ' after ' .. vim.inspect(notices))
end

local function statusline()
  return vim.api.nvim_eval_statusline(vim.o.statusline, { maxwidth = 200 }).str
end

local function wait_for_status(text)
  wait_for(text, function() return statusline():find(text, 1, true) end)
end

--- Returns the notice that the keys end in.
local function type_keys(keys)
  local count = #notices
  vim.api.nvim_feedkeys(vim.keycode(keys), 'x', false)
  wait_for('the end of ' .. keys, function() return #notices > count end)
  return notices[#notices]
end

local function disk()
  local files = {}
  for _, path in ipairs(vim.fn.glob('**/*.{rs,toml}', false, true)) do
    files[path] = assert(io.open(path, 'rb')):read('*a')
  end
  return files
end

local function quickfix()
  return vim.tbl_map(function(item)
    return ('%s:%d:%d %s'):format(vim.fn.fnamemodify(vim.fn.bufname(item.bufnr), ':.'), item.lnum, item.col, item.text)
  end, vim.fn.getqflist())
end

local function is_previewing()
  return vim.bo.filetype == 'diff'
end

local function preview(arguments)
  vim.cmd('RustEdition migrate ' .. arguments)
  wait_for('progress', function() return statusline():find('Edition migration', 1, true) end)
  wait_for('the preview', is_previewing)
  return vim.api.nvim_buf_get_lines(0, 0, -1, true)
end

local function look_around()
  vim.cmd.edit('b/src/lib.rs')
  wait_for_status('2021 → 2024: 1 undecided (verify to settle)')
  vim.cmd.edit(vim.fn.fnameescape(vim.env.DEPENDENCY))
  report.in_dependency = { status = require('rust-edition').status(), notice = type_keys(':RustEdition fixWorkspace<CR>') }
  vim.cmd.edit('a/src/lib.rs')
  wait_for_status('2018 → 2024: 2 fixable')
  report.roots = vim.tbl_map(function(client) return client.root_dir end, vim.lsp.get_clients({ name = 'rust-edition-lsp' }))
  report.nested_roots = vim.tbl_map(function(package)
    return require('rust-edition.root').of(vim.env.NESTED .. '/' .. package .. '/src/lib.rs'):sub(#vim.env.NESTED + 1)
  end, { 'a', 'apart/tool', 'apart/kept', 'apart/inner/b' })
  report.completions = vim.fn.getcompletion('RustEdition migrate ', 'cmdline')
  vim.cmd('RustEdition findings')
  wait_for('the findings', function() return #quickfix() > 0 end)
  report.findings = quickfix()
  wait_for('rust-analyzer', function()
    local client = vim.lsp.get_clients({ name = 'rust-analyzer', bufnr = 0 })[1]
    local params = { textDocument = { uri = vim.uri_from_bufnr(0) } }
    local answer = client and client:request_sync('textDocument/documentSymbol', params, 5000, 0)
    report.symbols = answer and answer.result and vim.tbl_map(function(symbol) return symbol.name end, answer.result)
    return report.symbols ~= nil
  end)
end

local function migrate()
  report.to_2021 = preview('2021 a')
  report.discarded = { notice = type_keys('D'), disk = disk() }

  vim.api.nvim_buf_set_lines(0, -1, -1, true, { '// unsaved' })
  vim.api.nvim_create_autocmd('BufWritePre', { command = "call append(0, '// formatted')" })
  report.preview = preview('')
  vim.cmd('normal q')
  vim.cmd('RustEdition preview')
  report.applied = { notice = type_keys('A'), disk = disk(), quickfix = quickfix() }
  report.applied.buffers = vim.tbl_map(function(buffer)
    return { vim.fn.fnamemodify(buffer.name, ':t'), buffer.changed }
  end, vim.tbl_filter(function(buffer) return buffer.name ~= '' end, vim.fn.getbufinfo({ buflisted = 1 })))
  wait_for_status('2024: ready')

  vim.api.nvim_buf_set_lines(0, -1, -1, true, { '// later' })
  report.refused = { notice = type_keys(':RustEdition revert<CR>'), disk = disk() }
  vim.api.nvim_buf_set_lines(0, -2, -1, true, {})
  report.reverted = { notice = type_keys(':RustEdition revert<CR>'), disk = disk() }
  wait_for_status('2018 → 2024: 2 fixable')
end

local function session()
  vim.notify = function(message, level) table.insert(notices, { message = message, level = level }) end
  vim.lsp.config('rust-analyzer', {
    cmd = { vim.env.RUST_ANALYZER },
    filetypes = { 'rust' },
    root_dir = vim.uv.cwd(),
    settings = { ['rust-analyzer'] = vim.json.decode(vim.env.RUST_ANALYZER_SETTINGS) },
    handlers = { ['window/showMessage'] = function() end },
  })
  vim.lsp.enable('rust-analyzer')
  look_around()
  migrate()
  report.verified = type_keys(':RustEdition verify<CR>')
  vim.cmd.edit('b/src/lib.rs')
  wait_for_status('2021 → 2024: ready')
  report.fixed = { notice = type_keys(':RustEdition fixWorkspace<CR>'), disk = disk() }
  vim.cmd('help :RustEdition-migrate')
  report.help = vim.fn.expand('%:t')
  vim.cmd('checkhealth rust-edition')
  report.health = table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), '\n')
end

local ok, problem = pcall(session)
report.problem = not ok and problem or nil
vim.fn.writefile({ vim.json.encode(report) }, vim.env.REPORT)
vim.cmd('qall!')
