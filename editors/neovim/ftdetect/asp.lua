---A page of Classic ASP has the same extension, and keeps the file type that Neovim gives it.
---@param path string
---@param buffer? integer
---@return string?
local function by_content(path, buffer)
  for _, line in ipairs(buffer and buffer > 0 and vim.api.nvim_buf_get_lines(buffer, 0, 50, false) or {}) do
    if line:match('^%s*<[%%!]') or line:match('^%s*<%a+[%s>]') and line:find('>', 1, true) then
      return require('vim.filetype.detect').asp(path, buffer)
    end
  end
  return 'asp'
end

vim.filetype.add({ extension = { lp = 'asp', asp = by_content, clingo = 'asp' } })
