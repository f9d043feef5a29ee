local M = {}

local function check_program()
  local command = (vim.lsp.config.leftcorner or {}).cmd
  local program = type(command) == 'table' and command[1] or 'leftcorner'
  if vim.fn.executable(program) == 0 then
    return vim.health.error(('`%s` is not on PATH'):format(program), 'Run `cargo install --path .` in its checkout.')
  end
  local ran = vim.system({ program, '--version' }, { text = true }):wait()
  if ran.code == 0 then
    vim.health.ok(('%s at %s'):format(vim.trim(ran.stdout), vim.fn.exepath(program)))
  else
    vim.health.error(('`%s --version` failed: %s'):format(program, ran.stderr))
  end
end

function M.check()
  vim.health.start('leftcorner')
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.health.error('Neovim 0.11 or later is needed')
  end
  check_program()
  -- `is_enabled` came with 0.11.2.
  if vim.lsp.is_enabled and not vim.lsp.is_enabled('leftcorner') then
    vim.health.warn('the server is not enabled', "Add `vim.lsp.enable('leftcorner')` to init.lua.")
  end
  for _, client in ipairs(vim.lsp.get_clients({ name = 'leftcorner' })) do
    vim.health.ok(('running in %s; buffers: %d'):format(client.root_dir, vim.tbl_count(client.attached_buffers)))
  end
end

return M
