---Indents as the formatter does.
local M = {}

---The literals of a constraint stand below the first, which follows `:- `.
local AFTER_NECK = 3

---The nearest line above with code, and that code without its strings and its comment. 0 if there is none.
---@param number integer
---@return integer
---@return string
local function code_above(number)
  for above = number - 1, 1, -1 do
    local code = vim.trim((vim.fn.getline(above):gsub('\\.', ''):gsub('"[^"]*"', '""'):gsub('%%.*', '')))
    if code ~= '' then
      return above, code
    end
  end
  return 0, '.'
end

---@param code string
---@return boolean
local function ends_statement(code)
  return code:match('%.%s*%b[]$') ~= nil or vim.endswith(code, '.') and not vim.endswith(code, '..')
end

---The number of spaces for a line, or -1 to leave it as it is.
---@param number integer
---@return integer
function M.of(number)
  if vim.fn.search([[^\s*#script]], 'bnW') > vim.fn.search([[#end\s*\.]], 'bnW') then
    return -1
  end
  local above, code = code_above(number)
  if ends_statement(code) then
    return 0
  end
  local indent, step = vim.fn.indent(above), vim.fn.shiftwidth()
  local _, earlier = code_above(above)
  local is_first = ends_statement(earlier)
  local start = is_first and code:match('^:[-~] ') and AFTER_NECK or 0
  if code:match('[{(:]$') or code:match(':[-~]$') then
    indent = indent + start + step
  elseif is_first then
    indent = indent + (start > 0 and start or step)
  end
  return vim.fn.getline(number):match('^%s*[})]') and math.max(indent - step, 0) or indent
end

return M
