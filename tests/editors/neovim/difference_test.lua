-- Comparing a program with another, and keeping the difference as a test.
local expect = require('expect')

local RIGHT = '{ pick(X) } :- item(X).\n:- pick(X), banned(X).\n'

return function(test)
  test('a program is compared with its last commit and with a file, and the difference is saved', function(editor)
    editor:write('pick.lp', RIGHT)
    local git = { 'git', '-C', editor.folder, '-c', 'user.name=Test', '-c', 'user.email=test@example.org' }
    for _, arguments in ipairs({ { 'init' }, { 'add', '.' }, { 'commit', '--no-gpg-sign', '--message=First' } }) do
      expect.equal(vim.system(vim.list_extend(vim.list_slice(git), arguments)):wait().code, 0)
    end
    editor:open('pick.lp', (RIGHT:gsub('banned', 'not banned')))
    editor:command('Aspguard diff')
    editor:wait_for_text('has an answer set that')
    expect.contains(editor:text(), 'pick.lp at HEAD')
    editor:keys('s')
    editor:wait('vim.fn.expand("%:t")', 'pick-test.lp')
    expect.contains(table.concat(vim.fn.readfile(editor.folder .. '/pick-test.lp'), '\n'), '%@ ')

    editor:write('other.lp', ':- not banned(Y), pick(Y).\n{ pick(X) } :- item(X).')
    editor:open('pick.lp')
    editor:command('Aspguard diff other.lp')
    editor:wait_for_text('Same.')
  end)

  test('the result of a run is pinned', function(editor)
    editor:open('free.lp', '{ a; b }.')
    editor:command('Aspguard run')
    editor:wait_for_text('Answer 1.')
    editor:keys('P')
    editor:wait_for_message('wrote `%@ answers 4.`')
    editor:keys('<C-w>p')
    editor:wait_for_text('{ a; b }.\n%@ answers 4.')
  end)
end
