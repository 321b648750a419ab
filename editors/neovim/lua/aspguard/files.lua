---New files beside a program.
local M = {}

---A path beside the buffer's file that neither a file nor a buffer has.
---@param buffer integer
---@param name string
---@return string
local function unused_path(buffer, name)
  local folder = vim.fs.dirname(vim.api.nvim_buf_get_name(buffer))
  local path, count = vim.fs.joinpath(folder, name), 1
  while vim.uv.fs_stat(path) or vim.fn.bufloaded(path) == 1 do
    count = count + 1
    path = vim.fs.joinpath(folder, ('%s-%d.lp'):format(vim.fn.fnamemodify(name, ':r'), count))
  end
  return path
end

---Opens a new buffer, named as a file beside that of `buffer`.
---@param buffer integer
---@param file { name: string, text: string }
function M.open_beside(buffer, file)
  vim.cmd('split ' .. vim.fn.fnameescape(unused_path(buffer, file.name)))
  vim.api.nvim_buf_set_lines(0, 0, -1, true, vim.split(file.text, '\n', { trimempty = true }))
end

return M
