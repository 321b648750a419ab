---Says so when a fix or a rename changes a file that is in no window. Neovim itself leaves that unsaid.
local M = {}

---The buffers that have changed in this turn of the event loop.
---@type table<integer, true>
local changed = {}

local function tell()
  local names = {}
  for buffer in pairs(changed) do
    if vim.api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].modified and vim.fn.bufwinid(buffer) == -1 then
      names[#names + 1] = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ':~:.')
    end
  end
  changed = {}
  if #names > 0 then
    table.sort(names)
    local message = 'changed %s, which you do not see. :wall saves the change.'
    require('aspguard.server').notify(message:format(table.concat(names, ', ')))
  end
end

---@param buffer integer
function M.watch(buffer)
  vim.api.nvim_buf_attach(buffer, false, {
    on_lines = function()
      if vim.fn.bufwinid(buffer) ~= -1 then
        return
      elseif next(changed) == nil then
        vim.schedule(tell)
      end
      changed[buffer] = true
    end,
  })
end

return M
