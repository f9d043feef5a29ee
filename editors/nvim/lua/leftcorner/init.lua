local M = {}

local is_set_up = false

--- Registers the file types and the commands. It runs by itself, so nobody needs to call it.
function M.setup()
  if is_set_up then
    return
  end
  is_set_up = true
  require('leftcorner.filetypes').register()
  vim.api.nvim_create_user_command('LeftcornerParse', function(call)
    require('leftcorner.command').parse(call)
  end, { nargs = '?', range = true, desc = 'Parse the argument, the selection or the line' })
  vim.api.nvim_create_user_command('LeftcornerWitness', function()
    require('leftcorner.command').witness()
  end, { desc = 'Show the trees of a sentence that proves the grammar ambiguous' })
  vim.api.nvim_create_user_command('LeftcornerCompare', function()
    require('leftcorner.command').compare()
  end, { desc = 'Run every parsing strategy on the samples' })
end

return M
