---The subcommands of `:Aspguard`.
local server = require('aspguard.server')

local M = {}

---@type table<string, fun(buffer: integer)>
local commands = {}

---@return lsp.TextDocumentPositionParams
local function cursor()
  return vim.lsp.util.make_position_params(0, 'utf-16')
end

---A path in `folder` that neither a file nor a buffer has.
---@param folder string
---@param name string
---@return string
local function unused_path(folder, name)
  local path, count = vim.fs.joinpath(folder, name), 1
  while vim.uv.fs_stat(path) or vim.fn.bufloaded(path) == 1 do
    count = count + 1
    path = vim.fs.joinpath(folder, ('%s-%d.lp'):format(vim.fn.fnamemodify(name, ':r'), count))
  end
  return path
end

function commands.explain(buffer)
  server.request(buffer, 'aspguard/explain', cursor(), function(explanation)
    if not explanation then
      return server.notify('there is nothing to explain about this statement.')
    elseif vim.api.nvim_get_current_buf() ~= buffer then
      return
    end
    require('aspguard.explanation').show(explanation.markdown, 'aspguard')
  end)
end

---Opens a new buffer, named as a file beside that of `buffer`.
---@param buffer integer
---@param file { name: string, text: string }
local function open_beside(buffer, file)
  local folder = vim.fs.dirname(vim.api.nvim_buf_get_name(buffer))
  vim.cmd('split ' .. vim.fn.fnameescape(unused_path(folder, file.name)))
  vim.api.nvim_buf_set_lines(0, 0, -1, true, vim.split(file.text, '\n', { trimempty = true }))
end

function commands.witness(buffer)
  server.request(buffer, 'aspguard/witness', cursor(), function(witness)
    if not witness then
      return server.notify('this statement has no witness. Put the cursor on a finding that names an input.')
    end
    open_beside(buffer, witness)
  end)
end

function commands.flatten(buffer)
  server.request(buffer, 'aspguard/flatten', { textDocument = { uri = vim.uri_from_bufnr(buffer) } }, function(flat)
    if flat then
      open_beside(buffer, flat)
    end
  end)
end

function commands.instance(buffer)
  local uri = vim.uri_from_bufnr(buffer)
  server.request(buffer, 'aspguard/instances', { textDocument = { uri = uri } }, function(known)
    if not known or (#known.instances == 0 and type(known.selected) ~= 'string') then
      return server.notify('found no instance. Put a file of facts beside this one, or list some in aspguard.toml.')
    end
    vim.ui.select(vim.list_extend({ vim.NIL }, known.instances), {
      prompt = 'Check against',
      format_item = function(instance)
        local name = instance == vim.NIL and 'All inputs only' or vim.fn.fnamemodify(vim.uri_to_fname(instance), ':~:.')
        return instance == (known.selected or vim.NIL) and name .. ' (current)' or name
      end,
    }, function(instance)
      if instance then
        server.execute(buffer, 'selectInstance', { uri, instance })
      end
    end)
  end)
end

function commands.run(buffer)
  require('aspguard.answers').run(buffer)
end

function commands.cancel(buffer)
  server.execute(buffer, 'cancel')
end

function commands.reanalyse(buffer)
  server.execute(buffer, 'reanalyse')
end

commands.restart = server.restart

---@param prefix string
---@return string[]
function M.complete(prefix)
  local names = vim.tbl_filter(function(name)
    return vim.startswith(name, prefix)
  end, vim.tbl_keys(commands))
  table.sort(names)
  return names
end

---@param name string
function M.run(name)
  local command = commands[vim.trim(name)]
  if not command then
    local known = table.concat(M.complete(''), ', ')
    return server.notify(('there is no command `%s`. The commands are: %s.'):format(name, known), vim.log.levels.WARN)
  end
  command(vim.api.nvim_get_current_buf())
end

return M
