-- The main job: type, see the diagnostic, read the hover, apply a fix, see it clear.
local expect = require('expect')
local programs = require('programs')

local function type_program(editor, text)
  editor:open('rules.lp')
  editor:keys('i' .. vim.trim(text):gsub('\n', '<CR>') .. '<Esc>')
  expect.equal(editor:text(), text)
end

return function(test)
  test('a conflict is typed, explained and guarded', function(editor)
    type_program(editor, programs.therapies)
    editor:wait_for_diagnostics({ '5 constraint-conflict WARN' })
    editor:wait_for_status('1 finding')
    expect.contains(editor:lua('return vim.diagnostic.get(0)[1].message'), 'fails for `anemia. lesion.`')

    editor:keys('5G0K')
    local hover = editor:read_float()
    expect.contains(hover, 'anemia. lesion.')
    expect.contains(hover, '`melanoma` follows from `lesion`')

    editor:keys('gra')
    editor:pick('More fixes')
    editor:pick('add `not melanoma`')
    editor:wait_for_diagnostics({})
    editor:wait_for_no_finding()
    expect.contains(editor:text(), 'chemotherapy :- leukemia, not immunosuppressed, not melanoma.\n')
  end)

  test('the queens slip is one error, and its mend is the first fix', function(editor)
    editor:open('queens.lp', programs.queens)
    editor:wait_for_status('1 finding')
    editor:keys('4G0gra')
    expect.contains(editor:wait('menu and menu.labels')[1], 'Add `X1 != X2` to line 4: then there are 92 answer sets')
    editor:pick('X1 != X2')
    editor:wait_for_diagnostics({})
    expect.contains(editor:text(), ':- queen(X1,Y), queen(X2,Y), X1 != X2.\n')
  end)

  test('an odd loop is typed, explained and amended by contraposition', function(editor)
    type_program(editor, programs.reviews)
    editor:wait_for_diagnostics({ '1 odd-loop WARN' })

    editor:keys('gg0K')
    expect.contains(editor:read_float(), 'Assuming `not rejected(d1)` derives `review(d1)`')

    editor:keys('gra')
    editor:pick('`rejected(D) :- draft(D), not review(D).`')
    editor:wait_for_diagnostics({})
    editor:wait_for_no_finding()
    expect.contains(editor:text(), '\nrejected(D) :- draft(D), not review(D).\n')
  end)

  test('a roster finds its instance, names day 17 in both files, and is repaired', function(editor)
    for _, name in ipairs({ 'roster.lp', 'march.lp' }) do
      editor:write(name, table.concat(vim.fn.readfile('examples/roster/' .. name), '\n'))
    end
    editor:open('roster.lp')
    editor:wait_for_status('1 finding (march.lp)')
    editor:wait_for_diagnostics({ '7 unsatisfiable ERROR', '9 unsatisfiable HINT', '11 unsatisfiable HINT' })
    editor:keys('7G0K')
    expect.contains(editor:read_float(), '`leave(n1,17)`, `leave(n2,17)`, `leave(n3,17)` and `leave(n5,17)`')

    editor:open('march.lp')
    editor:wait('#vim.diagnostic.get(0)', 5)
    editor:keys('8G$gra')
    editor:pick('Drop `leave(n3,17)`')
    editor:wait_for_diagnostics({})
    editor:wait_for_status('has an answer set (march.lp)')
    expect.contains(editor:text(), '\nleave(n3,9).\n')
    editor:wait('#vim.diagnostic.get()', 0)
  end)

  test('a fact of an instance is marked, explained and repaired', function(editor)
    editor:write('aspguard.toml', '[[program]]\nfiles = ["rules.lp"]\ninstances = ["staff.lp"]')
    editor:write('rules.lp', programs.departments)
    editor:open('staff.lp', 'employee(e1).\ndept(e1,sales; e1,legal). % since March')
    editor:wait_for_diagnostics({ '2 data-conflict ERROR', '2 data-conflict ERROR' })

    editor:keys('2G0K')
    expect.contains(editor:read_float(), 'rules.lp:2')

    editor:keys('gra')
    editor:pick('`dept(e1,sales)`')
    editor:wait_for_diagnostics({})
    expect.equal(editor:text(), 'employee(e1).\ndept(e1,legal). % since March\n')
  end)
end
