if vim.g.loaded_aspguard then
  return
end
vim.g.loaded_aspguard = true

if vim.fn.has('nvim-0.11') == 0 then
  vim.notify('aspguard needs Neovim 0.11 or later.', vim.log.levels.WARN)
  return
end

vim.lsp.enable('aspguard')

vim.api.nvim_create_autocmd('LspAttach', {
  group = vim.api.nvim_create_augroup('aspguard', {}),
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    -- In a Python file that would turn on the hints of its own server too.
    if client and client.name == 'aspguard' and vim.bo[event.buf].filetype ~= 'python' then
      vim.lsp.inlay_hint.enable(true, { bufnr = event.buf })
    end
  end,
})

vim.api.nvim_create_autocmd('InsertLeave', {
  group = 'aspguard',
  callback = function(event)
    if vim.bo[event.buf].filetype == 'asp' then
      require('aspguard.status').leave_insert_mode(event.buf)
    end
  end,
})

-- For a buffer that had no name until now, and for Python that had no ASP.
vim.api.nvim_create_autocmd('BufWritePost', {
  group = 'aspguard',
  callback = function(event)
    if not require('aspguard.server').client(event.buf) and require('aspguard.hosts').is_served(event.buf) then
      require('aspguard.server').attach(event.buf)
    end
  end,
})

vim.api.nvim_create_user_command('Aspguard', function(call)
  require('aspguard.commands').run(call.args)
end, {
  nargs = 1,
  desc = 'Run or compare the program, explain a finding, open its witness, or steer the analysis',
  complete = function(prefix, line)
    return require('aspguard.commands').complete(prefix, line)
  end,
})
