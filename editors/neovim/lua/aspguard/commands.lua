---The subcommands of `:Aspguard`.
local files = require('aspguard.files')
local server = require('aspguard.server')

local M = {}

---@type table<string, fun(buffer: integer, argument: string)>
local commands = {}

---@return lsp.TextDocumentPositionParams
local function cursor()
  return vim.lsp.util.make_position_params(0, 'utf-16')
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

function commands.witness(buffer)
  server.request(buffer, 'aspguard/witness', cursor(), function(witness)
    if not witness then
      return server.notify('this statement has no witness. Put the cursor on a finding that names an input.')
    end
    files.open_beside(buffer, witness)
  end)
end

function commands.flatten(buffer)
  server.request(buffer, 'aspguard/flatten', { textDocument = { uri = vim.uri_from_bufnr(buffer) } }, function(flat)
    if flat then
      files.open_beside(buffer, flat)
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

function commands.diff(buffer, other)
  require('aspguard.difference').compare(buffer, other)
end

function commands.cancel(buffer)
  server.execute(buffer, 'cancel')
end

function commands.reanalyse(buffer)
  server.execute(buffer, 'reanalyse')
end

commands.restart = server.restart

---@param prefix string
---@param line? string The command line so far.
---@return string[]
function M.complete(prefix, line)
  if line and line:match('%sdiff%s') then
    return vim.fn.getcompletion(prefix, 'file')
  end
  local names = vim.tbl_filter(function(name)
    return vim.startswith(name, prefix)
  end, vim.tbl_keys(commands))
  table.sort(names)
  return names
end

---@param line string The name of a command, and its argument if it has one.
function M.run(line)
  local name, argument = vim.trim(line):match('^(%S*)%s*(.*)$')
  local command = commands[name]
  if not command then
    local known = table.concat(M.complete(''), ', ')
    return server.notify(('there is no command `%s`. The commands are: %s.'):format(name, known), vim.log.levels.WARN)
  end
  command(vim.api.nvim_get_current_buf(), argument)
end

return M
