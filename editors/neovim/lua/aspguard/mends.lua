---From a claim that has just been written to the edits that make it true.
local server = require('aspguard.server')

local M = {}

local POLL_INTERVAL = 150

---@param buffer integer
---@param source integer The buffer whose window it takes, if it has none.
local function go_to_the_claim(buffer, source)
  local window = vim.fn.bufwinid(buffer)
  if window == -1 then
    local beside = math.max(vim.fn.bufwinid(source), 0)
    window = vim.api.nvim_open_win(buffer, false, { split = 'below', win = beside })
  end
  vim.api.nvim_set_current_win(window)
  vim.api.nvim_win_set_cursor(window, { vim.fn.prevnonblank(vim.fn.line('$')), 0 })
end

---Goes to the claim at the end of the buffer, and offers its fixes once they are found.
---@param buffer integer
---@param source integer The buffer of the program.
function M.offer(buffer, source)
  go_to_the_claim(buffer, source)
  local tick, line = vim.b[buffer].changedtick, vim.fn.line('.')
  local function poll()
    -- A user who has moved on is left alone.
    if vim.api.nvim_get_current_buf() ~= buffer or vim.b[buffer].changedtick ~= tick or vim.fn.line('.') ~= line then
      return
    end
    server.request(buffer, 'aspguard/status', { textDocument = { uri = vim.uri_from_bufnr(buffer) } }, function(status)
      if type(status) == 'table' and status.state == 'analysing' then
        vim.defer_fn(poll, POLL_INTERVAL)
      elseif vim.api.nvim_get_current_buf() == buffer then
        vim.lsp.buf.code_action({ context = { only = { 'quickfix' }, diagnostics = {} } })
      end
    end)
  end
  vim.defer_fn(poll, POLL_INTERVAL)
end

return M
