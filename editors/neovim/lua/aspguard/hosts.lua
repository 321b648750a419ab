---ASP in Python files, beside the user's Python server.
local M = {}

local SIGNS_OF_ASP = [[\c\vclingo|clorm|#\s*(lang(uage)?[ =:]*)?asp\s*$]]

---What the server does in a Python file. The rest is left to Python's.
local METHODS = { 'hover', 'codeAction', 'semanticTokens', 'inlayHint', 'did', 'publishDiagnostics' }

---@param buffer integer
---@return boolean
function M.is_served(buffer)
  if vim.bo[buffer].filetype ~= 'python' then
    return vim.bo[buffer].filetype == 'asp'
  end
  local is_off = vim.tbl_get(vim.lsp.config.aspguard, 'settings', 'aspguard', 'python') == false
  return not is_off and vim.fn.match(vim.api.nvim_buf_get_lines(buffer, 0, -1, true), SIGNS_OF_ASP) ~= -1
end

---Keeps Neovim from asking this client to format, rename or complete Python.
---@param client vim.lsp.Client
function M.stand_back(client)
  local supports = client.supports_method
  function client.supports_method(this, method, buffer, ...)
    local feature = type(buffer) == 'number' and type(method) == 'string' and method:match('^textDocument/(.*)')
    if feature and vim.api.nvim_buf_is_valid(buffer) and vim.bo[buffer].filetype == 'python' then
      local is_ours = vim.iter(METHODS):any(function(own) return vim.startswith(feature, own) end)
      return is_ours and supports(this, method, buffer)
    end
    return supports(this, method, buffer, ...)
  end
end

return M
