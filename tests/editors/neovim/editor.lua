---A real Neovim in a child process, with the plugin on its runtime path and nothing set up.
local Editor = {}
Editor.__index = Editor

local PATIENCE = 60000

-- Stands in for the user at a prompt: keeps the messages, and leaves a list open until the test picks from it.
local PROMPTS = [[
  messages = {}
  vim.notify = function(message) table.insert(messages, message) end
  vim.ui.input = function(_, answer) answer(typed) end
  vim.ui.select = function(items, options, choose)
    menu = { labels = vim.tbl_map(options.format_item, items), pick = function(i) choose(items[i], i) end }
  end
]]

-- Reads a floating window as it opens. A cursor move that Neovim reports late may close it at any moment after.
local FLOATS = [[
  local open = vim.lsp.util.open_floating_preview
  vim.lsp.util.open_floating_preview = function(...)
    local buffer, window = open(...)
    float = { window = window, text = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, true), '\n') }
    return buffer, window
  end
]]

---@param folder string The working folder.
---@param env table<string, string>
function Editor.start(folder, env)
  local plugin = vim.fs.abspath('editors/neovim')
  local command = { vim.v.progpath, '--clean', '--embed', '--headless', '-n' }
  vim.list_extend(command, { '--cmd', ('lua vim.opt.runtimepath:append(%q)'):format(plugin) })
  local self = setmetatable({ folder = folder }, Editor)
  self.channel = vim.fn.jobstart(command, { rpc = true, cwd = folder, env = env })
  self:lua(PROMPTS)
  self:lua(FLOATS)
  return self
end

function Editor:stop()
  pcall(vim.rpcnotify, self.channel, 'nvim_command', 'qall!')
  if vim.fn.jobwait({ self.channel }, 5000)[1] == -1 then
    vim.fn.jobstop(self.channel)
  end
end

function Editor:lua(code, ...)
  local result = vim.rpcrequest(self.channel, 'nvim_exec_lua', code, { ... })
  return result ~= vim.NIL and result or nil
end

function Editor:command(command)
  vim.rpcrequest(self.channel, 'nvim_command', command)
end

function Editor:keys(keys)
  self:lua('vim.api.nvim_feedkeys(vim.keycode(...), "mtx", false)', keys)
end

function Editor:write(name, text)
  vim.fn.writefile(vim.split(text, '\n', { trimempty = true }), vim.fs.joinpath(self.folder, name))
end

---Opens a file, with this text if there is any, and waits for the server.
function Editor:open(name, text)
  if text then
    self:write(name, text)
  end
  self:command('edit ' .. name)
  self:wait('vim.b.aspguard_status ~= nil')
end

---Waits until the expression is true or, given `wanted`, equal to that. Returns its value.
function Editor:wait(expression, wanted)
  local value
  local deadline = vim.uv.now() + PATIENCE
  repeat
    value = self:lua('return ' .. expression)
    if (wanted == nil and value) or (wanted ~= nil and vim.deep_equal(value, wanted)) then
      return value
    end
    vim.wait(50)
  until vim.uv.now() > deadline
  local messages = vim.inspect(self:lua('return messages'))
  error(('%s stayed %s; messages: %s'):format(expression, vim.inspect(value), messages), 2)
end

function Editor:wait_for_status(status)
  self:wait('require("aspguard").status()', status)
end

function Editor:wait_for_no_finding()
  self:wait('vim.b.aspguard_status and vim.b.aspguard_status.state', 'robust')
end

---Waits until the diagnostics are these, each as `LINE CODE SEVERITY`.
function Editor:wait_for_diagnostics(wanted)
  self:wait([[vim.tbl_map(function(d)
    return ('%d %s %s'):format(d.lnum + 1, d.code, vim.diagnostic.severity[d.severity])
  end, vim.diagnostic.get(0))]], wanted)
end

function Editor:wait_for_message(part)
  self:wait(('table.concat(messages, "\\n"):find(%q, 1, true)'):format(part))
end

---Presses a key that opens a prompt, and answers it.
function Editor:answer(key, text)
  self:lua('typed = ...', text)
  self:keys(key)
end

function Editor:wait_for_text(part)
  self:wait(('table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), "\\n"):find(%q, 1, true)'):format(part))
end

function Editor:text()
  return self:lua('return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), "\\n") .. "\\n"')
end

---Waits for a floating window, closes it, and returns its text.
function Editor:read_float()
  local text = self:wait('float and float.text')
  self:lua('pcall(vim.api.nvim_win_close, float.window, true); float = nil')
  return text
end

---Waits for a list, and picks the first entry that contains `part`.
function Editor:pick(part)
  local labels = self:wait('menu and menu.labels')
  for index, label in ipairs(labels) do
    if label:find(part, 1, true) then
      return self:lua('local open = menu; menu = nil; open.pick(...)', index)
    end
  end
  error(('no entry has %q: %s'):format(part, vim.inspect(labels)), 2)
end

return Editor
