---What the server last said about each buffer.
local M = {}

---@class aspguard.Status
---@field uri string
---@field state 'analysing'|'findings'|'incomplete'|'robust'
---@field findings integer
---@field instance? string
---@field untried integer
---@field notAnalysed? string

---@param status aspguard.Status
---@return string
local function untried(status)
  return status.untried == 1 and '1 instance not tried' or status.untried .. ' instances not tried'
end

---Few status lines show our status, so a choice of instances is also mentioned, once for each buffer.
---@param buffer integer
---@param status aspguard.Status
local function offer_instances(buffer, status)
  if status.untried > 1 and not vim.b[buffer].aspguard_offered then
    vim.b[buffer].aspguard_offered = true
    require('aspguard.server').notify(untried(status) .. '. Pick one with :Aspguard instance.')
  end
end

---@param status aspguard.Status
function M.record(status)
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buffer) and vim.uri_from_bufnr(buffer) == status.uri then
      vim.b[buffer].aspguard_status = status
      vim.api.nvim_exec_autocmds('User', { pattern = 'AspguardStatus', data = { buffer = buffer }, modeline = false })
      offer_instances(buffer, status)
      vim.cmd.redrawstatus({ bang = true })
    end
  end
end

---@param buffer integer
---@return string
function M.text(buffer)
  local status = vim.b[buffer].aspguard_status ---@type aspguard.Status?
  if not status or not require('aspguard.server').client(buffer) then
    return ''
  end
  local text = status.state ---@type string
  if text == 'findings' then
    text = status.findings == 1 and '1 finding' or status.findings .. ' findings'
  elseif text == 'incomplete' and status.untried > 0 then
    text = untried(status)
  elseif text == 'incomplete' and type(status.notAnalysed) == 'string' then
    text = 'not analysed: ' .. status.notAnalysed
  end
  if type(status.instance) == 'string' then
    text = ('%s (%s)'):format(text, vim.fs.basename(vim.uri_to_fname(status.instance)))
  end
  return text
end

return M
