---Indents as the formatter does.
local M = {}

---The literals of a constraint stand below the first, which follows `:- `.
local AFTER_NECK = 3

---Comments that begin further up than this are not looked for.
local LINES_READ = 500

---The code of one line, without its strings and comments.
---@param line string
---@param depth integer How many block comments are open before it.
---@return string code
---@return integer depth How many are open after it.
local function code_of(line, depth)
  if depth == 0 and not line:find('[%%"]') then
    return vim.trim(line), 0
  end
  local code, at = '', 1
  while at <= #line do
    local pair, step = line:sub(at, at + 1), 1
    if pair == '%*' then
      depth, step = depth + 1, 2
    elseif pair == '*%' and depth > 0 then
      depth, step = depth - 1, 2
    elseif line:sub(at, at) == '%' then
      break
    elseif depth == 0 then
      local text = line:sub(at, at) == '"' and line:sub(at):gsub('\\.', '__'):match('^"[^"]*"')
      code, step = code .. (text and '""' or line:sub(at, at)), text and #text or 1
    end
    at = at + step
  end
  return vim.trim(code), depth
end

---The lines with code above a line, and whether that line begins within a block comment.
---@param number integer
---@return { number: integer, code: string }[]
---@return boolean
local function code_above(number)
  local lines, depth = {}, 0
  for above = math.max(number - LINES_READ, 1), number - 1 do
    local code
    code, depth = code_of(vim.fn.getline(above), depth)
    if code ~= '' then
      table.insert(lines, { number = above, code = code })
    end
  end
  return lines, depth > 0
end

---@param code string
---@return boolean
local function ends_statement(code)
  return code:match('%b[]$') ~= nil or vim.endswith(code, '.') and not vim.endswith(code, '..')
end

---The number of spaces for a line, or -1 to leave it as it is.
---@param number integer
---@return integer
function M.of(number)
  if vim.fn.search([[^\s*#script]], 'bnW') > vim.fn.search([[#end\s*\.]], 'bnW') then
    return -1
  end
  local lines, is_in_a_comment = code_above(number)
  if is_in_a_comment then
    return -1
  end
  local last, earlier = lines[#lines], lines[#lines - 1]
  if not last or ends_statement(last.code) then
    return 0
  end
  local code, indent, step = last.code, vim.fn.indent(last.number), vim.fn.shiftwidth()
  local is_first = not earlier or ends_statement(earlier.code)
  local start = is_first and code:match('^:[-~] ') and AFTER_NECK or 0
  if code:match('[{(:]$') or code:match(':[-~]$') then
    indent = indent + start + step
  elseif is_first then
    indent = indent + (start > 0 and start or step)
  end
  return vim.fn.getline(number):match('^%s*[})]') and math.max(indent - step, 0) or indent
end

return M
