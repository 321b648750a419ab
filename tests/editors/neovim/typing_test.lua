-- Typing and formatting, and how the plugin lives with the user's own configuration.
local expect = require('expect')

return function(test)
  test('a body is indented, the next statement is not, and gq formats', function(editor)
    editor:open('a.lp', 'node(1..3).')
    editor:keys('obig(N):-<CR>node(N),<CR>2 < N.<CR>:- big(N),<CR>N > 5.<CR>{<CR>a<CR>}.<Esc>')
    local indented = 'big(N):-\n    node(N),\n    2 < N.\n:- big(N),\n   N > 5.\n{\n    a\n}.\n'
    expect.equal(editor:text(), 'node(1..3).\n' .. indented)
    editor:keys('gggqG')
    editor:wait_for_text('big(N) :-\n    node(N),')
  end)

  test('a block comment, a string or a weight does not leave a statement open', function(editor)
    editor:open('a.lp', 'a.')
    editor:command('setlocal formatoptions-=r formatoptions-=o')
    local text = '%* One\ncomment *%\nb :- %* why *% a.\nc("%").\n:~ a.\n[1@1]\nd.\n'
    editor:keys('o' .. vim.trim(text):gsub('\n', '<CR>') .. '<Esc>')
    expect.equal(editor:text(), 'a.\n' .. text)
  end)

  test('an unfinished statement is a hint in Insert mode, and an error after it', function(editor)
    editor:open('a.lp', 'node(1..3).')
    editor:wait_for_no_finding()
    editor:lua('vim.api.nvim_input(...)', 'obig :- node(1),')
    editor:wait_for_diagnostics({ '2 syntax-error HINT' })
    editor:wait_for_no_finding()
    editor:lua('vim.api.nvim_input(...)', '<Esc>')
    editor:wait_for_diagnostics({ '2 syntax-error ERROR' })
    editor:wait_for_status('1 finding')
  end)

  test("the user's callbacks for all servers are called", function(editor)
    editor:lua([[vim.lsp.config('*', {
      on_attach = function() attached = true end,
      on_exit = function() exited = true end,
    })]])
    editor:open('a.lp', 'a.')
    editor:wait('attached and vim.lsp.inlay_hint.is_enabled({ bufnr = 0 })')
    editor:command('Aspguard restart')
    editor:wait('exited')
  end)

  test('a page of Classic ASP is not ours', function(editor)
    editor:write('page.asp', '<%@ Language="VBScript" %>\n<html></html>')
    editor:command('edit page.asp')
    expect.equal(editor:lua('return vim.bo.filetype'), 'aspvbs')
  end)

  test('a buffer without a name is analysed once it has one', function(editor)
    editor:keys('ip(X) :- not q(X).<Esc>')
    editor:command('set filetype=asp')
    editor:command('new')
    editor:open('other.lp', 'a.')
    expect.equal(editor:lua('return #vim.lsp.get_clients({ bufnr = 1 })'), 0)
    editor:command('buffer 1 | write named.lp')
    editor:wait_for_diagnostics({ '1 unsafe-variable ERROR' })
    expect.equal(editor:lua('return #vim.api.nvim_list_bufs()'), 2)
  end)

  test('layers open as one program', function(editor)
    editor:write('base.lp', 'open :- day.')
    editor:open('top.lp', '%@ overrides "base.lp"\n-open :- holiday.')
    editor:command('Aspguard flatten')
    editor:wait_for_text('The layers as one program')
  end)
end
