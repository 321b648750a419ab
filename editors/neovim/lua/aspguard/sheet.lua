---Lays an answer set out as the lines of a buffer.
local M = {}

M.KEYS = ']] next  [[ previous  <CR> why  m select  X wrong  f filter  g? all keys'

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

---A place in a line that stands for an atom, or for the lack of one.
---@class aspguard.Spot
---@field start integer In bytes, from 0.
---@field end integer
---@field atom string
---@field isThere boolean
---@field change? 'added'|'removed'
---@field isGiven? boolean
---@field isDimmed? boolean

---@class aspguard.View
---@field predicate string
---@field kind 'grid'|'graph'|'table'
---@field title string
---@field axes string[]
---@field choices { title: string, axes: string[] }[]
---@field swapped? string[]
---@field step? string
---@field lines { text: string, spots: aspguard.Spot[] }[]

---@class aspguard.AnswerSet
---@field summary string
---@field count integer
---@field index? integer
---@field cost integer[]
---@field tables aspguard.Table[]
---@field views aspguard.View[]
---@field steps string[]
---@field explanation? { text: string }

---@class aspguard.Line
---@field text string
---@field highlight? string
---@field spots? aspguard.Spot[]
---@field view? aspguard.View The view that the line is part of.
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

---@param name string
---@param sheet? aspguard.Table
---@return string
local function title(name, sheet)
  local text = ('%s (%d)'):format(name, sheet and sheet.count - sheet.removed or 0)
  local has_changes = sheet and sheet.added + sheet.removed > 0
  return has_changes and ('%s  +%d -%d'):format(text, sheet.added, sheet.removed) or text
end

---@param sheet aspguard.Table
---@param view? aspguard.View
---@return aspguard.Line[]
local function table_lines(sheet, view)
  local lines, align = {}, aligner(sheet)
  local time = view and type(view.step) == 'string' and vim.fn.index(view.axes, 'time') + 1
  if table.concat(sheet.columns):find('[^_]') then
    lines[#lines + 1] = { text = align(' ', sheet.columns), highlight = 'Comment' }
  end
  for _, row in ipairs(sheet.rows) do
    local is_now = view and time and row.cells[time] == view.step
    local text = align(SIGNS[row.change] or is_now and '>' or ' ', row.cells)
    local spot = { start = 0, ['end'] = #text, atom = row.atom, isThere = row.change ~= 'removed', change = row.change }
    lines[#lines + 1] = { text = text, spots = { spot } }
  end
  if sheet.count > #sheet.rows then
    local text = ('  <CR> shows more of %d'):format(sheet.count - #sheet.rows)
    lines[#lines + 1] = { text = text, highlight = 'Comment', more = sheet }
  end
  return lines
end

---@param lines aspguard.Line[]
---@param sheet? aspguard.Table
---@param view? aspguard.View
local function add_section(lines, sheet, view)
  local is_a_picture = view and view.kind ~= 'table'
  local heading = title(view and view.predicate or 'atoms', sheet)
  heading = view and is_a_picture and heading .. '  ' .. view.title or heading
  local body = view and is_a_picture and view.lines or sheet and table_lines(sheet, view) or {}
  lines[#lines + 1] = { text = '' }
  for _, line in ipairs(vim.list_extend({ { text = heading, highlight = 'Title' } }, body)) do
    lines[#lines + 1] = vim.tbl_extend('keep', line, { view = view })
  end
end

---@param spot aspguard.Spot
---@return string
function M.literal(spot)
  return spot.isThere and spot.atom or 'not ' .. spot.atom
end

---@param spot aspguard.Spot
---@return string?
function M.highlight(spot)
  local is_faint = spot.isDimmed or not spot.isThere
  return HIGHLIGHTS[spot.change] or is_faint and 'Comment' or spot.isGiven and 'Constant' or nil
end

---The spot of a line that is nearest to a column.
---@param line aspguard.Line
---@param column integer
---@return aspguard.Spot?
function M.spot_at(line, column)
  local nearest, least = nil, math.huge
  for _, spot in ipairs(line.spots or {}) do
    local distance = math.max(spot.start - column, column - spot['end'] + 1, 0)
    if distance < least then
      nearest, least = spot, distance
    end
  end
  return nearest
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
  local tables = {} ---@type table<string, aspguard.Table>
  for _, sheet in ipairs(answer and answer.tables or {}) do
    tables[sheet.name] = sheet
  end
  for _, view in ipairs(answer and answer.views or {}) do
    add_section(lines, tables[view.predicate], view)
  end
  if tables[''] then
    add_section(lines, tables[''])
  end
  return lines
end

return M
