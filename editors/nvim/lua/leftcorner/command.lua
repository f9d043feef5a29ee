--- The user's commands. Each finds the grammar, and the sentence if it needs one, and opens a window.
local M = {}

--- For each buffer that is no grammar, the grammar buffer that the user chose for it.
---@type table<integer, integer>
local chosen = {}

---@param buffer integer
---@return vim.lsp.Client?
local function client_of(buffer)
  return vim.lsp.get_clients({ name = 'leftcorner', bufnr = buffer })[1]
end

---@param use fun(buffer: integer)
local function with_grammar(use)
  local current = vim.api.nvim_get_current_buf()
  local known = client_of(current) and current or chosen[current]
  if known and client_of(known) then
    return use(known)
  end
  local grammars = vim.tbl_filter(function(buffer)
    return client_of(buffer) ~= nil and vim.bo[buffer].filetype ~= 'leftcorner-samples'
  end, vim.api.nvim_list_bufs())
  if #grammars == 0 then
    vim.notify('leftcorner: open a grammar first; if one is open, see :checkhealth leftcorner', vim.log.levels.WARN)
  elseif #grammars == 1 then
    use(grammars[1])
  else
    vim.ui.select(grammars, { prompt = 'Parse with which grammar?', format_item = vim.fn.bufname }, function(buffer)
      if buffer then
        chosen[current] = buffer
        use(buffer)
      end
    end)
  end
end

---@class leftcorner.Selection
---@field text string
---@field first [integer, integer] line from 0, and byte column
---@field last [integer, integer] just past the end

--- The visual selection if the command's range is that, and otherwise the range's whole lines.
---@param call vim.api.keyset.create_user_command.command_args
---@return leftcorner.Selection
local function selection_of(call)
  local from, to, mode = vim.fn.getpos("'<"), vim.fn.getpos("'>"), vim.fn.visualmode()
  if call.range < 2 or from[2] ~= call.line1 or to[2] ~= call.line2 or mode == '' then
    from, to, mode = { 0, call.line1, 1, 0 }, { 0, call.line2, 1, 0 }, 'V'
  end
  local lines = vim.fn.getregion(from, to, { type = mode })
  local column = mode == 'V' and 0 or from[3] - 1
  local last_column = #lines[#lines] + (#lines == 1 and column or 0)
  return { text = table.concat(lines, '\n'), first = { from[2] - 1, column }, last = { to[2] - 1, last_column } }
end

--- The server knows whether a selection is a sample or a comment, and what sentence that holds.
---@param client vim.lsp.Client
---@param buffer integer
---@param selection leftcorner.Selection
---@param use fun(sentence: { text: string, start: string? })
local function with_sentence(client, buffer, selection, use)
  ---@param at [integer, integer]
  ---@return lsp.Position
  local function position(at)
    local line = vim.api.nvim_buf_get_lines(buffer, at[1], at[1] + 1, true)[1]
    return { line = at[1], character = vim.str_utfindex(line, client.offset_encoding, at[2], false) }
  end
  local range = { start = position(selection.first), ['end'] = position(selection.last) }
  local command = { command = 'leftcorner.selection', arguments = { { uri = vim.uri_from_bufnr(buffer), range = range } } }
  client:request('workspace/executeCommand', command, function(_, sentence)
    use(sentence or { text = selection.text })
  end, buffer)
end

---@param call vim.api.keyset.create_user_command.command_args
function M.parse(call)
  local current = vim.api.nvim_get_current_buf()
  local selection = call.args == '' and selection_of(call) or nil
  with_grammar(function(grammar)
    local client = assert(client_of(grammar))
    ---@param sentence { text: string, start: string? }
    local function show(sentence)
      local question = { grammar = vim.uri_from_bufnr(grammar), text = sentence.text, start = sentence.start }
      require('leftcorner.window').show(client, question)
    end
    if selection and grammar == current then
      with_sentence(client, current, selection, show)
    else
      show({ text = selection and selection.text or call.args })
    end
  end)
end

--- Runs one of the server's commands on the grammar.
---@param name string
---@param use fun(result: table?, client: vim.lsp.Client, grammar: string)
local function ask(name, use)
  with_grammar(function(buffer)
    local client, grammar = assert(client_of(buffer)), vim.uri_from_bufnr(buffer)
    client:request('workspace/executeCommand', { command = name, arguments = { { grammar = grammar } } }, function(failure, result)
      if failure then
        vim.notify('leftcorner: ' .. failure.message, vim.log.levels.WARN)
      else
        use(result, client, grammar)
      end
    end, buffer)
  end)
end

function M.witness()
  ask('leftcorner.verdict', function(verdict, client, grammar)
    local witness = verdict and verdict.witnesses[1]
    if witness then
      require('leftcorner.window').show(client, { grammar = grammar, text = witness.sentence, start = witness.start })
    else
      vim.notify('leftcorner: ' .. (verdict and 'no witness; the grammar is ' .. verdict.verdict or 'there is no verdict yet'))
    end
  end)
end

function M.compare()
  ask('leftcorner.compare', function(comparison)
    local lines = vim.split(assert(comparison).text, '\n', { plain = true, trimempty = true })
    local buffer = vim.api.nvim_create_buf(false, true)
    vim.api.nvim_buf_set_lines(buffer, 0, -1, false, lines)
    vim.bo[buffer].bufhidden, vim.bo[buffer].modifiable = 'wipe', false
    vim.keymap.set('n', 'q', vim.cmd.bwipeout, { buffer = buffer, desc = 'Close', nowait = true })
    local height = math.min(#lines + 1, math.floor(vim.o.lines / 2))
    local window = vim.api.nvim_open_win(buffer, true, { split = 'below', win = -1, height = height, style = 'minimal' })
    vim.wo[window][0].wrap = false
  end)
end

return M
