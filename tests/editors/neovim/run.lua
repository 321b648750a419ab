-- Runs each test of *_test.lua in a Neovim and a folder of its own. `scripts/test neovim` starts it.
-- With a pattern in the variable ONLY, it runs the tests whose name has that.
local HERE = 'tests/editors/neovim'
package.path = HERE .. '/?.lua;' .. package.path
local Editor = require('editor')

local scratch = vim.fn.tempname()
vim.fn.mkdir(scratch .. '/bin', 'p')
assert(vim.uv.fs_symlink(assert(vim.env.ASPGUARD_BIN, 'ASPGUARD_BIN must name the server'), scratch .. '/bin/aspguard'))

local count, failures = 0, 0

-- `environment`, where a test gives it, gets the test's folder and returns variables to change.
local function test(name, body, environment)
  if not name:find(vim.env.ONLY or '') then
    return
  end

  count = count + 1
  local folder = ('%s/test %d'):format(scratch, count)
  vim.fn.mkdir(folder, 'p')
  local env = { PATH = scratch .. '/bin:' .. vim.env.PATH }
  for _, kind in ipairs({ 'CONFIG', 'DATA', 'STATE', 'CACHE' }) do
    env['XDG_' .. kind .. '_HOME'] = scratch .. '/' .. kind
  end
  local editor = Editor.start(folder, vim.tbl_extend('force', env, environment and environment(folder) or {}))
  local ok, problem = pcall(body, editor)
  editor:stop()
  failures = failures + (ok and 0 or 1)
  io.stdout:write(ok and ('ok      %s\n'):format(name) or ('FAILED  %s\n%s\n'):format(name, problem))
  io.stdout:flush()
end

for _, file in ipairs(vim.fn.glob(HERE .. '/*_test.lua', true, true)) do
  dofile(file)(test)
end
io.stdout:write(('%d tests, %d failed\n'):format(count, failures))
vim.cmd.cquit({ count = (failures == 0 and count > 0) and 0 or 1 })
