---What the server last said about each buffer.
local M = {}

---@class aspguard.Status
---@field uri string
---@field state 'analysing'|'findings'|'incomplete'|'robust'
---@field findings integer
---@field instance? string
---@field untried integer
---@field notAnalysed? string
---@field typing boolean
---@field checked? string

---The latest status of each buffer that still shows an earlier one.
---@type table<integer, aspguard.Status>
local held = {}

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

---@param buffer integer
---@param status aspguard.Status
local function show(buffer, status)
  vim.b[buffer].aspguard_status = status
  vim.api.nvim_exec_autocmds('User', { pattern = 'AspguardStatus', data = { buffer = buffer }, modeline = false })
  offer_instances(buffer, status)
  vim.cmd.redrawstatus({ bang = true })
end

---In Insert mode the status stays as it was while a statement is unfinished, and during an analysis.
---@param buffer integer
---@param status aspguard.Status
local function receive(buffer, status)
  local is_inserting = vim.startswith(vim.api.nvim_get_mode().mode, 'i')
  if status.typing and not is_inserting then
    require('aspguard.server').end_typing(buffer)
  end
  local is_passing = status.typing or is_inserting and status.state == 'analysing'
  held[buffer] = is_passing and status or nil
  if not is_passing then
    show(buffer, status)
  end
end

---@param status aspguard.Status
function M.record(status)
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buffer) and vim.uri_from_bufnr(buffer) == status.uri then
      receive(buffer, status)
    end
  end
end

---@param buffer integer
function M.leave_insert_mode(buffer)
  require('aspguard.server').end_typing(buffer)
  if held[buffer] and not held[buffer].typing then
    show(buffer, held[buffer])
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
  elseif text == 'robust' then
    text = type(status.checked) == 'string' and status.checked or ''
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
