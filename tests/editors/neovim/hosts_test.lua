-- ASP in a Python file.
local expect = require('expect')

local PARTY = table.concat(vim.fn.readfile('tests/editors/programs/party.py.txt'), '\n')
local CLIENTS = 'return #vim.lsp.get_clients({ name = "aspguard", bufnr = 0, method = ... })'

return function(test)
  test('a rule in Python has its finding, colours, hover and fix, but is not formatted', function(editor)
    editor:write('party.py', PARTY)
    editor:command('edit party.py')
    editor:wait_for_diagnostics({ '7 never-fires WARN' })
    expect.equal(editor:lua(CLIENTS, 'textDocument/formatting'), 0)
    editor:wait('vim.tbl_get(vim.lsp.semantic_tokens.get_at_pos(0, 4, 5) or {}, 1, "type")', 'function')
    editor:keys('7G0fdK')
    expect.contains(editor:read_float(), 'diet')
    editor:keys('fv')
    editor:lua('vim.lsp.buf.code_action()')
    editor:pick('"vegan"')
    editor:wait_for_text('diet(G,"vegan").')
    editor:wait_for_diagnostics({})
  end)

  test('other Python starts no server, until it is saved with ASP', function(editor)
    editor:write('plain.py', 'print("a :- not b")')
    editor:command('edit plain.py')
    expect.equal(editor:lua('vim.wait(300); return #vim.lsp.get_clients()'), 0)
    editor:keys('oRULES = "a(X) :- not b."  # asp<Esc>:write<CR>')
    editor:wait('#vim.diagnostic.get(0, { lnum = 1, severity = vim.diagnostic.severity.ERROR })', 1)
  end)
end
