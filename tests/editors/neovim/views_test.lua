-- Seeing an answer set, pointing at what is wrong, and taking the mend.
local expect = require('expect')
local programs = require('programs')

---The places in the buffer of two queens that share a diagonal, if any do.
local function on_a_diagonal(editor)
  local queens = {}
  for number, line in ipairs(vim.split(editor:text(), '\n')) do
    local start = line:find('●')
    if start then
      queens[#queens + 1] = { number, start - 1, column = select(2, line:sub(1, start - 1):gsub('·', '')) }
    end
  end
  expect.equal(#queens, 8)
  for _, this in ipairs(queens) do
    for _, other in ipairs(queens) do
      if other[1] > this[1] and other[1] - this[1] == math.abs(other.column - this.column) then
        return { { this[1], this[2] }, { other[1], other[2] } }
      end
    end
  end
end

local function run(editor)
  editor:command('Aspguard run')
  editor:wait_for_text('Answer 1. 2 answer sets so far.')
end

return function(test)
  test('queens with no diagonal rule are mended by pointing at the board', function(editor)
    editor:open('queens.lp', programs.rooks)
    editor:wait_for_status('has an answer set')
    run(editor)
    local rounds, pair = 0, assert(on_a_diagonal(editor))
    while pair do
      rounds = rounds + 1
      assert(rounds <= 4)
      for _, place in ipairs(pair) do
        editor:lua('vim.api.nvim_win_set_cursor(0, ...)', place)
        editor:keys('m')
      end
      editor:keys('X')
      editor:pick(': then there ')
      editor:wait_for_no_finding()
      editor:keys('<C-w>pq')
      run(editor)
      pair = on_a_diagonal(editor)
    end
    editor:keys('P')
    editor:wait_for_message('wrote `%@ answers 92.`')
  end)

  test('a plan is stepped through, and a view is switched and kept', function(editor)
    editor:open('blocks.lp', programs.blocks)
    editor:command('Aspguard run')
    editor:wait_for_text('Step 0.')
    editor:keys('3>')
    editor:wait_for_text('a → b → c → table')
    editor:keys('/^on<CR>gv')
    editor:pick('Grid: B down, P across')
    editor:wait_for_text('Grid: B down')
    editor:keys('gk<C-w>p')
    editor:wait_for_text('%@ view on(row,column,time).')
  end)

  test('a rename says which files it has changed out of sight', function(editor)
    editor:write('data.lp', 'town(ayr).')
    editor:open('rules.lp', '#include "data.lp".\nhome :- town(ayr).')
    editor:keys('2G$hhh')
    editor:lua('vim.lsp.buf.rename("oban")')
    editor:wait_for_message('changed data.lp, which you do not see')
  end)
end
