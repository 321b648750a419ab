---Lays an answer set out as the lines of a buffer.
local M = {}

M.KEYS = ']] next  [[ previous  <CR> why  w why not  f filter  g? all keys'

---@class aspguard.Row
---@field atom string
---@field cells string[]
---@field change? 'added'|'removed'

---@class aspguard.Table
---@field name string
---@field columns string[]
---@field count integer
---@field added integer
---@field removed integer
---@field rows aspguard.Row[]

---@class aspguard.AnswerSet
---@field summary string
---@field count integer
---@field index? integer
---@field cost integer[]
---@field tables aspguard.Table[]
---@field explanation? { text: string }

---@class aspguard.Line
---@field text string
---@field highlight? string
---@field atom? string
---@field more? aspguard.Table The table that this line offers more rows of.

local SIGNS = { added = '+', removed = '-' }
local HIGHLIGHTS = { added = 'Added', removed = 'Removed' }

---@param sheet aspguard.Table
---@return fun(sign: string, cells: string[]): string
local function aligner(sheet)
  local widths = vim.tbl_map(vim.fn.strdisplaywidth, sheet.columns)
  for _, row in ipairs(sheet.rows) do
    for column, cell in ipairs(row.cells) do
      widths[column] = math.max(widths[column] or 0, vim.fn.strdisplaywidth(cell))
    end
  end
  return function(sign, cells)
    local padded = {}
    for column, cell in ipairs(cells) do
      padded[column] = column == #cells and cell or cell .. (' '):rep(widths[column] - vim.fn.strdisplaywidth(cell))
    end
    return sign .. ' ' .. table.concat(padded, '  ')
  end
end

---@param lines aspguard.Line[]
---@param sheet aspguard.Table
local function add_table(lines, sheet)
  local title = ('%s (%d)'):format(sheet.name == '' and 'atoms' or sheet.name, sheet.count - sheet.removed)
  if sheet.added + sheet.removed > 0 then
    title = ('%s  +%d -%d'):format(title, sheet.added, sheet.removed)
  end
  vim.list_extend(lines, { { text = '' }, { text = title, highlight = 'Title' } })
  local align = aligner(sheet)
  if table.concat(sheet.columns):find('[^_]') then
    lines[#lines + 1] = { text = align(' ', sheet.columns), highlight = 'Comment' }
  end
  for _, row in ipairs(sheet.rows) do
    local text = align(SIGNS[row.change] or ' ', row.cells)
    lines[#lines + 1] = { text = text, highlight = HIGHLIGHTS[row.change], atom = row.atom }
  end
  if sheet.count > #sheet.rows then
    local text = ('  <CR> shows more of %d'):format(sheet.count - #sheet.rows)
    lines[#lines + 1] = { text = text, highlight = 'Comment', more = sheet }
  end
end

---@param answer aspguard.AnswerSet
---@return string
local function heading(answer)
  if type(answer.index) ~= 'number' then
    return answer.summary
  end
  local cost = #answer.cost > 0 and ', cost ' .. table.concat(answer.cost, ' ') or ''
  return ('Answer %d%s. %s'):format(answer.index + 1, cost, answer.summary)
end

---@param answer? aspguard.AnswerSet
---@param remarks string[]
---@return aspguard.Line[]
function M.lines(answer, remarks)
  local lines = { { text = answer and heading(answer) or 'Not run.', highlight = 'Title' } } ---@type aspguard.Line[]
  for _, remark in ipairs(vim.list_extend({ M.KEYS }, remarks)) do
    lines[#lines + 1] = { text = (remark:gsub('%c', ' ')), highlight = 'Comment' }
  end
  if answer and type(answer.explanation) == 'table' then
    for _, text in ipairs(vim.split('\n' .. answer.explanation.text, '\n')) do
      lines[#lines + 1] = { text = text }
    end
  end
  for _, sheet in ipairs(answer and answer.tables or {}) do
    add_table(lines, sheet)
  end
  return lines
end

return M
