-- Reports the roots and the status lines of files that no Cargo.toml describes.
local function main()
  local root = vim.uv.cwd()
  local report = { roots = {}, statuses = {} }
  for _, file in ipairs({ 'bazel/lib/part.rs', 'meson/sub/lib.rs', 'tools/script.rs', 'loose/file.rs' }) do
    local found = require('rust-edition.root').of(root .. '/' .. file)
    table.insert(report.roots, found and found:sub(#root + 2) or 'none')
  end
  for _, file in ipairs({ 'bazel/lib/part.rs', 'bazel/lib/other.rs' }) do
    vim.cmd.edit(file)
    local line
    vim.wait(60000, function()
      line = require('rust-edition').status()
      return line:find('→') ~= nil and not line:find('scanning')
    end, 50)
    table.insert(report.statuses, line)
  end
  return report
end

local ok, report = pcall(main)
vim.fn.writefile({ vim.json.encode(ok and report or { problem = report }) }, vim.env.REPORT)
vim.cmd('qall!')
