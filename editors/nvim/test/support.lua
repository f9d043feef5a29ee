local M = {}

function M.wait(what, condition)
  local result
  assert(vim.wait(20000, function()
    result = condition()
    return result
  end, 10), 'never happened: ' .. what)
  return result
end

function M.press(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), 'mtx', false)
end

function M.edit(path)
  vim.cmd('silent! only | silent! %bwipeout!')
  vim.cmd.edit(vim.fn.fnameescape(path))
  M.wait('the server attaches to ' .. path, function()
    return vim.lsp.get_clients({ name = 'leftcorner', bufnr = 0 })[1]
  end)
  return vim.api.nvim_get_current_buf()
end

function M.write(name, lines)
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder)
  vim.fn.writefile(lines, folder .. '/' .. name)
  return folder .. '/' .. name
end

function M.diagnostic(buffer, code)
  return vim.iter(vim.diagnostic.get(buffer)):find(function(it)
    return it.code == code
  end)
end

function M.wait_for_diagnostic(buffer, code)
  return M.wait('a diagnostic ' .. code, function()
    return M.diagnostic(buffer, code)
  end)
end

function M.wait_until_clear(buffer, code)
  M.wait('no diagnostic ' .. code, function()
    return not M.diagnostic(buffer, code)
  end)
end

--- Waits until a visible buffer that is not a file holds the text, and returns all that it holds.
function M.wait_for_shown(text)
  return M.wait('a window shows ' .. text, function()
    for _, window in ipairs(vim.api.nvim_list_wins()) do
      local buffer = vim.api.nvim_win_get_buf(window)
      local shown = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), '\n')
      if vim.bo[buffer].buftype == 'nofile' and shown:find(text, 1, true) then
        return shown
      end
    end
  end)
end

return M
