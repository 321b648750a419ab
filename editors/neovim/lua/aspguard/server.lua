---Finding, asking and restarting the language server.
local M = {}

M.INSTALL_ADVICE = 'Install it (:help aspguard-install), or name it in `cmd` (:help aspguard-settings).'

local SIGTERM = 15

---@param message string
---@param level? integer One of `vim.log.levels`; INFO by default.
function M.notify(message, level)
  vim.notify('aspguard: ' .. message, level or vim.log.levels.INFO)
end

---The configured executable, or nil where the user starts the server by a function.
---@return string?
function M.executable()
  local command = (vim.lsp.config.aspguard or {}).cmd
  return type(command) == 'table' and command[1] or nil
end

---@param buffer integer
---@return vim.lsp.Client?
function M.client(buffer)
  return vim.lsp.get_clients({ name = 'aspguard', bufnr = buffer })[1]
end

function M.warn_if_missing()
  local executable = M.executable()
  if executable and vim.fn.executable(executable) == 0 then
    local message = ('aspguard: cannot find the server `%s`. %s'):format(executable, M.INSTALL_ADVICE)
    vim.notify_once(message, vim.log.levels.WARN)
  end
end

---@param code integer
---@param signal integer
function M.report_exit(code, signal)
  if vim.v.exiting == vim.NIL and (code ~= 0 or (signal ~= 0 and signal ~= SIGTERM)) then
    local advice = 'the server stopped. `:Aspguard restart` starts it again. Its log is '
    M.notify(advice .. vim.lsp.get_log_path(), vim.log.levels.ERROR)
  end
end

function M.warn_unattached()
  M.notify('no server is attached to this buffer. See `:checkhealth aspguard`.', vim.log.levels.WARN)
end

---Sends a request for a buffer. Where that fails, the user is told, unless `on_failure` takes the message.
---@param buffer integer
---@param method string
---@param params table
---@param on_result? fun(result: any)
---@param on_failure? fun(message: string, data: any)
function M.request(buffer, method, params, on_result, on_failure)
  local client = M.client(buffer)
  if not client then
    return M.warn_unattached()
  end
  client:request(method, params, function(failure, result)
    if failure and on_failure then
      on_failure(failure.message, failure.data)
    elseif failure then
      M.notify(failure.message, vim.log.levels.ERROR)
    elseif on_result then
      on_result(result)
    end
  end, buffer)
end

---@param buffer integer
---@param name string The last part of the server's command.
---@param arguments? any[]
function M.execute(buffer, name, arguments)
  M.request(buffer, 'workspace/executeCommand', { command = 'aspguard.server.' .. name, arguments = arguments })
end

---Tells the server that a statement which is unfinished now will stay so.
---@param buffer integer
function M.end_typing(buffer)
  local client = M.client(buffer)
  if client then
    client:notify('aspguard/typingEnded', { textDocument = { uri = vim.uri_from_bufnr(buffer) } })
  end
end

---@param buffer integer
function M.attach(buffer)
  vim.api.nvim_exec_autocmds('FileType', { group = 'nvim.lsp.enable', buffer = buffer, modeline = false })
end

function M.restart()
  local clients = vim.lsp.get_clients({ name = 'aspguard' })
  for _, client in ipairs(clients) do
    client:stop(true)
  end
  vim.wait(2000, function()
    return not vim.iter(clients):any(function(client)
      return vim.lsp.get_client_by_id(client.id) ~= nil
    end)
  end)
  M.warn_if_missing()
  vim.lsp.enable('aspguard')
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if require('aspguard.hosts').is_served(buffer) then
      M.attach(buffer)
    end
  end
end

return M
