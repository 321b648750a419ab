---The buffer beside the code that runs a program, steps through its answer sets, and asks why.
local explanation = require('aspguard.explanation')
local mends = require('aspguard.mends')
local server = require('aspguard.server')
local sheet = require('aspguard.sheet')

local M = {}

local FOLLOW_DELAY = 400
local MORE_ROWS = 1000

local marks = vim.api.nvim_create_namespace('aspguard.answers')

---@class aspguard.Panel
---@field buffer integer
---@field source integer The buffer of the program.
---@field run? { run: integer, files: { uri: string, name: string }[], notes: string[] }
---@field view { index: integer, against?: integer, filter: string, onlyChanges: boolean, rows: table<string, integer> }
---@field answer? aspguard.AnswerSet
---@field lines aspguard.Line[]
---@field refusal? string
---@field choice? { program: string, programs: string[] } The program that is run, and all that have the file.
---@field question? string The literals that were last asked about.
---@field follows? boolean
---@field is_outdated? boolean
---@field turn integer Counts requests and edits, so that a late answer cannot replace a newer one.

---@type aspguard.Panel?
local current

---The program that the user has picked for a buffer.
---@type table<integer, string>
local picks = {}

---@param panel aspguard.Panel
---@return string[]
local function remarks(panel)
  local all = { panel.refusal }
  local function add(is_so, text)
    all[#all + 1] = is_so and text or nil
  end
  if panel.run then
    add(true, vim.iter(panel.run.files):map(function(file) return file.name end):join(', '))
    vim.list_extend(all, panel.run.notes)
  end
  local count = panel.choice and #panel.choice.programs or 0
  add(count > 1, ('%d programs have this file. p picks another.'):format(count))
  add(panel.view.filter ~= '', 'Filter: ' .. panel.view.filter)
  add(panel.view.onlyChanges, 'Only the changes are shown.')
  add(panel.follows, 'It follows edits.')
  add(panel.is_outdated and not panel.follows, 'The program has changed since. r runs it again.')
  return all
end

---@param panel aspguard.Panel
local function draw(panel)
  if panel ~= current then
    return
  end
  panel.lines = sheet.lines(panel.answer, remarks(panel))
  vim.bo[panel.buffer].modifiable = true
  vim.api.nvim_buf_set_lines(panel.buffer, 0, -1, true, vim.tbl_map(function(line) return line.text end, panel.lines))
  vim.bo[panel.buffer].modifiable = false
  vim.api.nvim_buf_clear_namespace(panel.buffer, marks, 0, -1)
  for number, line in ipairs(panel.lines) do
    if line.highlight then
      local mark = { end_col = #line.text, hl_group = line.highlight }
      vim.api.nvim_buf_set_extmark(panel.buffer, marks, number - 1, 0, mark)
    end
  end
end

---Sends a request about the panel's run, if it has one.
---@param panel aspguard.Panel
---@param method string
---@param params table
---@param on_result? fun(result: any)
---@param on_failure? fun(message: string)
local function request(panel, method, params, on_result, on_failure)
  if panel.run then
    server.request(panel.source, method, vim.tbl_extend('keep', { run = panel.run.run }, params), on_result, on_failure)
  end
end

---@param panel aspguard.Panel
---@param change? table What is different in the view from now on.
local function look(panel, change)
  panel.view, panel.turn = vim.tbl_extend('force', panel.view, change or {}), panel.turn + 1
  local turn = panel.turn
  local function show(answer)
    if turn == panel.turn then
      panel.answer, panel.view.index = answer, type(answer.index) == 'number' and answer.index or 0
      draw(panel)
    end
  end
  -- A look fails only if another run has begun, and that one's will follow.
  request(panel, 'aspguard/answerSet', panel.view, show, function() end)
end

---@param panel aspguard.Panel
local function start(panel)
  local params = { textDocument = { uri = vim.uri_from_bufnr(panel.source) }, program = picks[panel.source] }
  server.request(panel.source, 'aspguard/solve', params, function(run)
    panel.run, panel.refusal, panel.is_outdated, panel.view.against = run, nil, false, nil
    panel.choice = run
    if panel == current then
      look(panel, { index = 0 })
    else
      request(panel, 'aspguard/stop', {})
    end
  end, function(message, choice)
    panel.run, panel.answer, panel.refusal, panel.choice = nil, nil, message, choice
    draw(panel)
  end)
end

---@param panel aspguard.Panel
local function pick_program(panel)
  local choice = panel.choice
  if not choice or #choice.programs < 2 then
    return server.notify('no other program has this file.')
  end
  local function label(name)
    return name == choice.program and name .. ' (current)' or name
  end
  vim.ui.select(choice.programs, { prompt = 'Run', format_item = label }, function(name)
    if name then
      picks[panel.source] = name
      start(panel)
    end
  end)
end

---@param panel aspguard.Panel
---@param by integer
local function step(panel, by)
  local index = panel.view.index + by
  if index < 0 or index >= (panel.answer and panel.answer.count or 0) then
    return server.notify(by < 0 and 'this is the first answer set.' or 'no further answer set is known.')
  end
  look(panel, { index = index, against = panel.view.index })
end

---@param panel aspguard.Panel
---@param literals string
local function ask(panel, literals)
  panel.question = literals
  request(panel, 'aspguard/why', { index = panel.view.index, literals = literals }, function(reply)
    if panel.question == literals and vim.api.nvim_get_current_buf() == panel.buffer then
      explanation.show(reply.explanation.markdown)
    end
  end)
end

---@param panel aspguard.Panel
---@param params table
local function claim(panel, params)
  request(panel, 'aspguard/claim', params, function(edit)
    vim.lsp.util.apply_workspace_edit(edit, 'utf-16')
    local uri = edit.documentChanges and edit.documentChanges[1].textDocument.uri or next(edit.changes)
    server.notify(('the claim is at the end of %s.'):format(vim.fs.basename(vim.uri_to_fname(uri))))
    mends.offer(vim.uri_to_bufnr(uri), panel.source)
  end)
end

---@param prompt string
---@param default? string
---@param use fun(text: string)
local function input(prompt, default, use)
  vim.ui.input({ prompt = prompt, default = default }, function(text)
    if text then
      use(vim.trim(text))
    end
  end)
end

---@type { [1]: string, [2]: string, [3]: fun(panel: aspguard.Panel) }[]
local KEYS = {
  { ']]', 'Next answer set', function(panel) step(panel, 1) end },
  { '[[', 'Previous answer set', function(panel) step(panel, -1) end },
  { '<CR>', 'Ask why the atom holds, or show more rows', function(panel)
    local line = panel.lines[vim.fn.line('.')]
    if line.more then
      panel.view.rows[line.more.name] = #line.more.rows + MORE_ROWS
      look(panel)
    elseif line.atom then
      ask(panel, line.atom)
    end
  end },
  { 'w', 'Ask why not', function(panel)
    input('Why not: ', nil, function(literals) ask(panel, literals) end)
  end },
  { 'C', 'Show what makes up the cost', function(panel)
    request(panel, 'aspguard/cost', { index = panel.view.index }, function(reply)
      explanation.show(reply.explanation.markdown)
    end)
  end },
  { 'f', 'Filter', function(panel)
    input('Filter: ', panel.view.filter, function(filter) look(panel, { filter = filter }) end)
  end },
  { 'c', 'Show only the changes, or all', function(panel)
    look(panel, { onlyChanges = not panel.view.onlyChanges })
  end },
  { 'r', 'Run again', start },
  { 'p', 'Pick another program that has this file', pick_program },
  { 's', 'Stop the search', function(panel) request(panel, 'aspguard/stop', {}) end },
  { 'F', 'Follow edits, or stop that', function(panel)
    panel.follows = not panel.follows
    local refresh = panel.follows and start or draw
    refresh(panel)
  end },
  { 'X', 'This answer set is wrong: write a claim', function(panel)
    claim(panel, { index = panel.view.index, filter = panel.view.filter })
  end },
  { 'A', 'This one is missing: write a claim', function(panel)
    input('Some answer set should have: ', panel.question, function(literals) claim(panel, { literals = literals }) end)
  end },
  { 'P', 'Pin the result as a claim', function(panel)
    request(panel, 'aspguard/pin', {}, function(pinned)
      vim.lsp.util.apply_workspace_edit(pinned.edit, 'utf-16')
      server.notify(('wrote `%s`'):format(pinned.claim))
    end)
  end },
  { 'q', 'Close', function(panel) vim.api.nvim_buf_delete(panel.buffer, {}) end },
}

local function show_keys()
  local lines = vim.tbl_map(function(key) return ('%-5s %s'):format(key[1], key[2]) end, KEYS)
  vim.lsp.util.open_floating_preview(lines, 'plaintext', {})
end

---@param panel aspguard.Panel
---@param buffer integer
local function follow(panel, buffer)
  local uri = vim.uri_from_bufnr(buffer)
  local is_own = vim.iter(panel.run and panel.run.files or {}):any(function(file) return file.uri == uri end)
  if buffer ~= panel.source and not is_own then
    return
  end
  if not panel.is_outdated then
    panel.is_outdated = true
    draw(panel)
  end
  local tick = vim.b[buffer].changedtick
  vim.defer_fn(function()
    local has_paused = vim.api.nvim_buf_is_valid(buffer) and tick == vim.b[buffer].changedtick
    if panel == current and panel.follows and has_paused then
      start(panel)
    end
  end, FOLLOW_DELAY)
end

---@param source integer
---@return aspguard.Panel
local function create(source)
  local buffer = vim.api.nvim_create_buf(false, true)
  local view = { index = 0, filter = '', onlyChanges = false, rows = vim.empty_dict() }
  local panel = { buffer = buffer, source = source, view = view, lines = {}, turn = 0 }
  vim.api.nvim_buf_set_name(buffer, 'aspguard://answers')
  vim.bo[buffer].bufhidden, vim.bo[buffer].modeline, vim.bo[buffer].filetype = 'wipe', false, 'aspguard-answers'
  for _, key in ipairs(KEYS) do
    vim.keymap.set('n', key[1], function() key[3](panel) end, { buffer = buffer, desc = key[2], nowait = true })
  end
  vim.keymap.set('n', 'g?', show_keys, { buffer = buffer, desc = 'Show the keys' })

  local group = vim.api.nvim_create_augroup('aspguard.answers', {})
  vim.api.nvim_create_autocmd({ 'TextChanged', 'TextChangedI' }, {
    group = group,
    callback = function(event) follow(panel, event.buf) end,
  })
  vim.api.nvim_create_autocmd('BufWipeout', {
    group = group,
    buffer = buffer,
    callback = function()
      current = nil
      vim.api.nvim_del_augroup_by_id(group)
      if server.client(panel.source) then
        request(panel, 'aspguard/stop', {})
      end
    end,
  })
  return panel
end

---Runs the program of a buffer, and goes to its answer sets. In their own buffer, runs the same program again.
---@param source integer
function M.run(source)
  source = current and source == current.buffer and current.source or source
  if not server.client(source) then
    return server.warn_unattached()
  end
  current = current or create(source)
  current.source = source
  local window = vim.fn.bufwinid(current.buffer)
  if window == -1 then
    window = vim.api.nvim_open_win(current.buffer, false, { split = 'right' })
    local options = vim.wo[window][0]
    options.number, options.relativenumber, options.linebreak = false, false, true
  end
  vim.api.nvim_set_current_win(window)
  start(current)
end

---@param run integer
function M.changed(run)
  if current and current.run and current.run.run == run then
    look(current)
  end
end

return M
