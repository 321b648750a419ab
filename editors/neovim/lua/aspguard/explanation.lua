---Shows an explanation of the server's in a floating window.
local M = {}

---Takes the links to rules out of an explanation: a window would hide their addresses and still make room for them.
---@param markdown string
---@return string text
---@return vim.quickfix.entry[] rules
local function extract_links(markdown)
  local rules, seen = {}, {}
  local text = markdown:gsub('%[([^%[%]]+)%]%((file:%S-)#L(%d+)%)', function(label, uri, line)
    if not seen[uri .. '#' .. line] then
      seen[uri .. '#' .. line] = true
      rules[#rules + 1] = { filename = vim.uri_to_fname(uri), lnum = tonumber(line), text = label }
    end
    return label
  end)
  return text, rules
end

---The rules that it cites go into the location list.
---@param markdown string
---@param focus_id? string Showing it again with the same id enters the window.
function M.show(markdown, focus_id)
  local text, rules = extract_links(markdown)
  if #rules > 0 then
    vim.fn.setloclist(0, {}, ' ', { title = 'aspguard: rules of the explanation', items = rules })
  end
  vim.lsp.util.open_floating_preview(vim.split(text, '\n'), 'markdown', { focus_id = focus_id, max_width = 100 })
end

return M
