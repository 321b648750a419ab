---@type vim.lsp.Config
return {
  cmd = { 'aspguard', 'server' },
  filetypes = { 'asp' },
  root_markers = { 'aspguard.toml', '.git' },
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
  on_attach = function(_, buffer)
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end,
  on_exit = vim.schedule_wrap(function(code, signal)
    require('aspguard.server').report_exit(code, signal)
  end),
}
