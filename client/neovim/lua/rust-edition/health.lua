-- :checkhealth rust-edition
local status = require('rust-edition.status')

local M = {}

local function check_command(cmd)
  if type(cmd) ~= 'table' then
    return
  elseif vim.fn.executable(cmd[1]) == 0 then
    return vim.health.error(cmd[1] .. ' is not on the PATH', 'Install it with npm, or give setup() a `cmd`.')
  end
  local words = vim.tbl_filter(function(word)
    return word ~= '--stdio'
  end, cmd)
  words[1] = vim.fn.exepath(cmd[1])
  local result = vim.system(vim.list_extend(words, { '--version' }), { text = true }):wait()
  if result.code == 0 then
    vim.health.ok(('%s is version %s'):format(words[1], vim.trim(result.stdout)))
  else
    vim.health.error(('%s does not run: %s'):format(words[1], vim.trim(result.stderr)), 'It needs Node 20 or later.')
  end
end

function M.check()
  vim.health.start('rust-edition')
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.health.error('The plugin needs Neovim 0.11 or later')
  end
  local config = vim.lsp.config[status.SERVER]
  if not config or not config.cmd then
    return vim.health.error('The plugin is not set up', "Call require('rust-edition').setup().")
  end
  check_command(config.cmd)
  if vim.fn.executable('cargo') == 1 then
    vim.health.ok('cargo is on the PATH')
  else
    vim.health.warn('cargo is not on the PATH, so migrations stay unverified')
  end
  local clients = vim.lsp.get_clients({ name = status.SERVER })
  if #clients == 0 then
    vim.health.info('No server runs. One starts for a file under a Cargo.toml or a rust-project.json, but not for that of a dependency.')
  end
  for _, client in ipairs(clients) do
    vim.health.ok('A server runs in ' .. client.root_dir)
    for _, package in ipairs(status.packages(client)) do
      vim.health.info(package.name .. ' ' .. status.describe(package))
    end
  end
end

return M
