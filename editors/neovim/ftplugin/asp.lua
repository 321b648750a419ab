if vim.b.did_ftplugin or vim.fn.has('nvim-0.11') == 0 then
  return
end
vim.b.did_ftplugin = 1

vim.bo.commentstring = '% %s'
vim.bo.comments = ':%'
vim.bo.include = [[^\s*#include]]
vim.bo.expandtab = true
vim.bo.shiftwidth = 4
vim.b.undo_ftplugin = 'setlocal commentstring< comments< include< expandtab< shiftwidth<'
  .. ' | call v:lua.vim.treesitter.stop()'

require('aspguard.parser').highlight(vim.api.nvim_get_current_buf())
require('aspguard.server').warn_if_missing()
require('aspguard.unseen').watch(vim.api.nvim_get_current_buf())
