---Compares a program with a git revision or with another file, in a window beside it.
local files = require('aspguard.files')
local server = require('aspguard.server')

local M = {}

---@class aspguard.Comparison
---@field explanation { text: string }
---@field test? { name: string, text: string } An instance with a claim that only the old program meets.

---@param source integer
---@param comparison aspguard.Comparison
local function show(source, comparison)
  local buffer, test = vim.api.nvim_create_buf(false, true), comparison.test
  local keys = type(test) == 'table' and 's saves it as an instance with its claim.  q closes.' or 'q closes.'
  vim.api.nvim_buf_set_lines(buffer, 0, -1, true, vim.split(comparison.explanation.text .. '\n\n' .. keys, '\n'))
  vim.bo[buffer].bufhidden, vim.bo[buffer].modeline, vim.bo[buffer].modifiable = 'wipe', false, false
  local options = vim.wo[vim.api.nvim_open_win(buffer, true, { split = 'right' })][0]
  options.number, options.relativenumber, options.linebreak = false, false, true
  vim.keymap.set('n', 'q', '<Cmd>close<CR>', { buffer = buffer, nowait = true })
  if type(test) == 'table' then
    vim.keymap.set('n', 's', function()
      files.open_beside(source, test)
      vim.cmd.write()
    end, { buffer = buffer, nowait = true, desc = 'Save as an instance with its claim' })
  end
end

---@param source integer
---@param other string A file or else a revision. The last commit if it is empty.
function M.compare(source, other)
  local params = { textDocument = { uri = vim.uri_from_bufnr(source) } }
  local path = vim.fs.normalize((other:gsub('\\ ', ' ')))
  if vim.fn.filereadable(path) == 1 then
    params.other = vim.uri_from_fname(vim.fs.abspath(path))
  elseif vim.list_contains({ 'lp', 'asp', 'clingo' }, vim.fn.fnamemodify(path, ':e')) then
    return server.notify(('there is no file %s.'):format(path), vim.log.levels.ERROR)
  elseif other ~= '' then
    params.revision = other
  end
  server.notify('comparing...')
  server.request(source, 'aspguard/diff', params, function(comparison)
    show(source, comparison)
  end)
end

return M
