local filetypes = require('leftcorner.filetypes')
local lenses = require('leftcorner.lenses')

-- The folder may have joined the runtime path after plugins were loaded.
require('leftcorner').setup()

---@type vim.lsp.Config
return {
  cmd = { 'leftcorner', 'lsp' },
  filetypes = filetypes.served,
  root_dir = function(buffer, attach)
    if not filetypes.holds_settings(buffer) then
      attach(vim.fs.root(buffer, '.git') or vim.fs.dirname(vim.api.nvim_buf_get_name(buffer)))
    end
  end,
  -- Neovim 0.11 shows no code lenses unless it is asked to, each time.
  capabilities = { workspace = { codeLens = { refreshSupport = true } } },
  handlers = { ['workspace/codeLens/refresh'] = lenses.on_refresh },
  on_attach = lenses.attach,
  commands = {
    -- Code actions, code lenses and witnesses all parse through this command.
    ['leftcorner.parse'] = function(command, context)
      local client = assert(vim.lsp.get_client_by_id(context.client_id))
      require('leftcorner.window').show(client, command.arguments[1])
    end,
  },
}
