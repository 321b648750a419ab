if vim.b.did_indent or vim.fn.has('nvim-0.11') == 0 then
  return
end
vim.b.did_indent = 1

vim.bo.indentexpr = "v:lua.require'aspguard.indent'.of(v:lnum)"
vim.bo.indentkeys = '0},0),!^F,o,O'
vim.b.undo_indent = 'setlocal indentexpr< indentkeys<'
