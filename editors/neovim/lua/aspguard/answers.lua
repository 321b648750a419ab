---The buffer beside the code that runs a program, steps through its answer sets, and asks why.
local explanation = require('aspguard.explanation')
local mends = require('aspguard.mends')
local server = require('aspguard.server')
local sheet = require('aspguard.sheet')

local M = {}

local FOLLOW_DELAY = 400
local MORE_ROWS = 1000

local marks = vim.api.nvim_create_namespace('aspguard.answers')

---What the reader wants to see.
---@class aspguard.Wish
---@field index integer
---@field against? integer
---@field filter string
---@field onlyChanges boolean
---@field rows table<string, integer>
---@field axes table<string, string[]>
---@field step integer

---@class aspguard.Panel
---@field buffer integer
---@field source integer The buffer of the program.
---@field run? { run: integer, files: { uri: string, name: string }[], notes: string[] }
---@field view aspguard.Wish
---@field selected string[] The literals that the reader has pointed at.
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
  local steps = panel.answer and panel.answer.steps or {}
  add(#steps > 1, ('Step %s. > and < go on and back.'):format(steps[panel.view.step + 1] or steps[#steps]))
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
  -- A grid must not be wrapped, and an explanation must.
  for _, window in ipairs(vim.fn.win_findbuf(panel.buffer)) do
    vim.wo[window][0].wrap = not (panel.answer and #panel.answer.views > 0)
  end
  vim.api.nvim_buf_clear_namespace(panel.buffer, marks, 0, -1)
  for number, line in ipairs(panel.lines) do
    if line.highlight then
      local mark = { end_col = #line.text, hl_group = line.highlight }
      vim.api.nvim_buf_set_extmark(panel.buffer, marks, number - 1, 0, mark)
    end
    for _, spot in ipairs(line.spots or {}) do
      local group = vim.list_contains(panel.selected, sheet.literal(spot)) and 'Search' or sheet.highlight(spot)
      if group then
        local mark = { end_col = spot['end'], hl_group = group }
        vim.api.nvim_buf_set_extmark(panel.buffer, marks, number - 1, spot.start, mark)
      end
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
    panel.choice, panel.selected = run, {}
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
  panel.selected = {}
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

---@param panel aspguard.Panel
---@return aspguard.Spot?
local function spot_under_cursor(panel)
  return sheet.spot_at(panel.lines[vim.fn.line('.')], vim.fn.col('.') - 1)
end

---@param panel aspguard.Panel
local function select_spot(panel)
  local spot = spot_under_cursor(panel)
  if not spot then
    return server.notify('put the cursor on an atom, or on an empty cell.')
  end
  local position = vim.fn.index(panel.selected, sheet.literal(spot)) + 1
  if position > 0 then
    table.remove(panel.selected, position)
  else
    table.insert(panel.selected, sheet.literal(spot))
  end
  draw(panel)
  server.notify(#panel.selected > 0 and 'X says that this is wrong: ' .. table.concat(panel.selected, ', ') or 'none.')
end

---An action on the view under the cursor, or else on the first.
---@param action fun(panel: aspguard.Panel, view: aspguard.View)
---@return fun(panel: aspguard.Panel)
local function on_view(action)
  return function(panel)
    local view = panel.lines[vim.fn.line('.')].view or panel.answer and panel.answer.views[1]
    if view then
      action(panel, view)
    end
  end
end

---@param panel aspguard.Panel
---@param view aspguard.View
---@param axes? string[]
local function switch(panel, view, axes)
  if type(axes) == 'table' then
    panel.view.axes[view.predicate] = axes
    look(panel)
  end
end

---@param panel aspguard.Panel
---@param by integer
local function move_in_time(panel, by)
  local last = panel.answer and #panel.answer.steps - 1 or 0
  look(panel, { step = math.max(0, math.min(last, panel.view.step + by * vim.v.count1)) })
end

---@type { [1]: string, [2]: string, [3]: fun(panel: aspguard.Panel) }[]
local KEYS = {
  { ']]', 'Next answer set', function(panel) step(panel, 1) end },
  { '[[', 'Previous answer set', function(panel) step(panel, -1) end },
  { '<CR>', 'Ask why, or why not, or show more rows', function(panel)
    local line, spot = panel.lines[vim.fn.line('.')], spot_under_cursor(panel)
    if line.more then
      panel.view.rows[line.more.name] = #line.more.rows + MORE_ROWS
      look(panel)
    elseif spot then
      ask(panel, spot.atom)
    end
  end },
  { 'm', 'Select the atom or the empty cell', select_spot },
  { '>', 'Next step of a plan', function(panel) move_in_time(panel, 1) end },
  { '<lt>', 'Previous step', function(panel) move_in_time(panel, -1) end },
  { 'gv', 'Switch the view', on_view(function(panel, view)
    local options = { prompt = view.predicate, format_item = function(choice) return choice.title end }
    vim.ui.select(view.choices, options, function(choice) switch(panel, view, choice and choice.axes) end)
  end) },
  { 'gx', 'Swap its axes', on_view(function(panel, view) switch(panel, view, view.swapped) end) },
  { 'gk', 'Keep the view, by an annotation', on_view(function(panel, view)
    request(panel, 'aspguard/keepView', { predicate = view.predicate, axes = view.axes }, function(edit)
      vim.lsp.util.apply_workspace_edit(edit, 'utf-16')
    end)
  end) },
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
  { 'X', 'The selection, or this answer set, is wrong: write a claim', function(panel)
    claim(panel, { index = panel.view.index, filter = panel.view.filter, selected = panel.selected })
    panel.selected = {}
    draw(panel)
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
  local lines = vim.tbl_map(function(key) return ('%-5s %s'):format(key[1]:gsub('<lt>', '<'), key[2]) end, KEYS)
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
  local function catch_up(is_outdated)
    panel.is_outdated = is_outdated
    local refresh = is_outdated and panel.follows and panel == current and start or draw
    refresh(panel)
  end
  local tick = vim.b[buffer].changedtick
  vim.defer_fn(function()
    if panel ~= current or not vim.api.nvim_buf_is_valid(buffer) or tick ~= vim.b[buffer].changedtick then
      return
    elseif not panel.run then
      return catch_up(true)
    end
    -- A comment or a claim leaves the answer sets as they are.
    request(panel, 'aspguard/isOutdated', {}, catch_up, function() end)
  end, FOLLOW_DELAY)
end

---@param source integer
---@return aspguard.Panel
local function create(source)
  local buffer = vim.api.nvim_create_buf(false, true)
  local view = { index = 0, filter = '', onlyChanges = false, step = 0, pictures = 'text' }
  view.rows, view.axes = vim.empty_dict(), vim.empty_dict()
  local panel = { buffer = buffer, source = source, view = view, lines = {}, selected = {}, turn = 0 }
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
