---@type vim.lsp.Config
return {
  cmd = { 'aspguard', 'server' },
  filetypes = { 'asp' },
  root_markers = { 'aspguard.toml', '.git' },
  -- A buffer without a name has no URI of its own, and its diagnostics would go to a buffer named `/`.
  root_dir = function(buffer, start)
    local name = vim.api.nvim_buf_get_name(buffer)
    if name ~= '' then
      -- Without a root, the files that include this one would not be found.
      start(vim.fs.root(buffer, vim.lsp.config.aspguard.root_markers) or vim.fs.dirname(name))
    end
  end,
  capabilities = { experimental = { aspguardStatus = true } },
  commands = {
    ['aspguard.server.moreFixes'] = function()
      vim.lsp.buf.code_action({ context = { only = { 'quickfix.more' }, diagnostics = {} } })
    end,
  },
  handlers = {
    ['aspguard/status'] = function(_, status)
      require('aspguard.status').record(status)
    end,
    ['aspguard/runChanged'] = function(_, news)
      require('aspguard.answers').changed(news.run)
    end,
  },
  -- This takes the place of one that the user has set for all servers, and so calls that too.
  on_exit = function(code, signal, client_id)
    local shared = (vim.lsp.config['*'] or {}).on_exit
    for _, callback in ipairs(type(shared) == 'table' and shared or { shared }) do
      callback(code, signal, client_id)
    end
    vim.schedule(function()
      require('aspguard.server').report_exit(code, signal)
    end)
  end,
}
