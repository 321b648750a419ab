---A callback of ours takes the place of one that the user has set for all servers, and so calls that too.
---@param name string
---@param own function
---@return function
local function beside_the_users(name, own)
  return function(...)
    local shared = (vim.lsp.config['*'] or {})[name]
    for _, callback in ipairs(type(shared) == 'table' and shared or { shared }) do
      callback(...)
    end
    own(...)
  end
end

---@type vim.lsp.Config
return {
  cmd = { 'aspguard', 'server' },
  filetypes = { 'asp', 'python' },
  root_markers = { 'aspguard.toml', '.git' },
  -- A buffer without a name has no URI of its own, and its diagnostics would go to a buffer named `/`.
  root_dir = function(buffer, start)
    local name = vim.api.nvim_buf_get_name(buffer)
    if name ~= '' and (vim.bo[buffer].filetype ~= 'python' or require('aspguard.hosts').is_served(buffer)) then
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
  on_init = beside_the_users('on_init', function(client)
    require('aspguard.hosts').stand_back(client)
  end),
  on_exit = beside_the_users('on_exit', function(code, signal)
    vim.schedule(function()
      require('aspguard.server').report_exit(code, signal)
    end)
  end),
}
