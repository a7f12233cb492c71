-- The Neovim plugin of rust-edition-lsp. See :help rust-edition.
local commands = require('rust-edition.commands')
local status = require('rust-edition.status')

local M = { status = status.line }

--- @param options? vim.lsp.Config merged over the defaults
function M.setup(options)
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.notify('rust-edition needs Neovim 0.11; its manual has a snippet for older ones.', vim.log.levels.ERROR)
  end
  local defaults = {
    cmd = { status.SERVER },
    filetypes = { 'rust', 'toml', 'markdown' },
    root_dir = function(buffer, start)
      local root = require('rust-edition.root').of(vim.api.nvim_buf_get_name(buffer))
      if root then
        start(root)
      end
    end,
    capabilities = { experimental = { rustEditionPreview = true, rustEditionWrite = true, rustEditionAsksName = true } },
    handlers = {
      ['rustEdition/readinessChanged'] = status.on_readiness,
      ['rustEdition/preview'] = require('rust-edition.preview').confirm,
      ['rustEdition/write'] = require('rust-edition.files').write,
    },
    on_exit = vim.schedule_wrap(require('rust-edition.preview').on_exit),
    commands = { ['rustEdition.migrate'] = commands.from_code_action, ['rustEdition.rename'] = commands.rename },
  }
  vim.lsp.config(status.SERVER, vim.tbl_deep_extend('force', defaults, options or {}))
  vim.lsp.enable(status.SERVER)
  vim.api.nvim_create_autocmd('LspProgress', {
    group = vim.api.nvim_create_augroup('rust-edition', {}),
    callback = status.on_progress,
  })
  vim.api.nvim_create_user_command('RustEdition', commands.run, {
    nargs = '*',
    bang = true,
    complete = commands.complete,
    desc = 'Fix, migrate and verify for a newer Rust edition',
  })
end

return M
