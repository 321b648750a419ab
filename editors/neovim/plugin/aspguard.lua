if vim.g.loaded_aspguard then
  return
end
vim.g.loaded_aspguard = true

if vim.fn.has('nvim-0.11') == 0 then
  vim.notify('aspguard needs Neovim 0.11 or later.', vim.log.levels.WARN)
  return
end

vim.lsp.enable('aspguard')

vim.api.nvim_create_user_command('Aspguard', function(call)
  require('aspguard.commands').run(call.args)
end, {
  nargs = 1,
  desc = 'Run the program, explain a finding, open its witness, or steer the analysis',
  complete = function(prefix)
    return require('aspguard.commands').complete(prefix)
  end,
})
