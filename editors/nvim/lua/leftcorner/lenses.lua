--- Keeps the code lenses of grammars up to date, unless `vim.g.leftcorner_lenses` is false.
local M = {}

local PAUSE_MILLISECONDS = 200
local timer = assert(vim.uv.new_timer())

--- Neovim drops a refresh while another is under way, so calls that come together become one.
local function refresh_soon()
  timer:start(PAUSE_MILLISECONDS, 0, vim.schedule_wrap(function()
    for _, client in ipairs(vim.g.leftcorner_lenses ~= false and vim.lsp.get_clients({ name = 'leftcorner' }) or {}) do
      for buffer in pairs(client.attached_buffers) do
        vim.lsp.codelens.refresh({ bufnr = buffer })
      end
    end
  end))
end

function M.on_refresh()
  refresh_soon()
  return vim.NIL
end

---@param buffer integer
function M.attach(_, buffer)
  local group = vim.api.nvim_create_augroup('leftcorner.lenses.' .. buffer, {})
  vim.api.nvim_create_autocmd({ 'TextChanged', 'InsertLeave' }, { group = group, buffer = buffer, callback = refresh_soon })
  refresh_soon()
end

return M
