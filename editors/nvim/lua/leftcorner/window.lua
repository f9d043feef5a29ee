--- The window that shows a sentence's trees, and follows edits of the grammar.
local M = {}

local KEYS = 'n/p tree  d diff  ↵ rule  e edit  s start  t trace  q close%<'
local namespace = vim.api.nvim_create_namespace('leftcorner')

---@class leftcorner.Question
---@field grammar string a URI
---@field text string
---@field start string?

---@class leftcorner.Shown
---@field client vim.lsp.Client
---@field question leftcorner.Question
---@field number integer which reading is wanted
---@field page leftcorner.Page?
---@field traces boolean? whether the parser's steps are shown in place of the tree
---@field request integer? the one under way

---@type leftcorner.Shown?
local shown
---@type integer?
local buffer

---@return integer?
local function window()
  return buffer and vim.fn.win_findbuf(buffer)[1]
end

---@param page leftcorner.Page
local function draw(page)
  assert(buffer)
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, page.lines)
  vim.bo[buffer].modifiable = false
  local showing = assert(window())
  vim.wo[showing][0].wrap = page.width <= vim.api.nvim_win_get_width(showing)
  vim.wo[showing][0].breakindent = page.indent > 0
  vim.wo[showing][0].breakindentopt = 'column:' .. page.indent
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  for _, mark in ipairs(page.marks) do
    vim.api.nvim_buf_set_extmark(buffer, namespace, mark.line, mark.from, { end_col = mark.to, hl_group = mark.group })
  end
end

--- Asks about the sentence. The answer is dropped if anything else has been asked by then.
---@param state leftcorner.Shown
---@param name string
---@param more table
---@param use fun(result: table|string) which gets the reason if there is no result
local function ask_server(state, name, more, use)
  if state.request then
    state.client:cancel_request(state.request)
  end
  local command = { command = name, arguments = { vim.tbl_extend('force', state.question, more) } }
  local _, request
  _, request = state.client:request('workspace/executeCommand', command, function(failure, result)
    if state == shown and state.request == request and window() then
      state.request = nil
      use(result or failure.message)
    end
  end, vim.uri_to_bufnr(state.question.grammar))
  state.request = request
end

local function refresh()
  local state = shown
  if not (state and window()) then
    return
  end
  ask_server(state, 'leftcorner.parse', { trees = math.max(2, state.number) }, function(parsed)
    local readings = type(parsed) == 'table' and #parsed.readings or 0
    state.number = math.max(1, math.min(state.number, readings))
    ---@param trace string?
    local function finish(trace)
      local page = require('leftcorner.page').lay_out(state.question.text, parsed, state.number, trace)
      state.page = page
      draw(page)
    end
    if state.traces and readings > 0 then
      ask_server(state, 'leftcorner.trace', { reading = state.number }, function(trace)
        finish(type(trace) == 'table' and trace.text or trace)
      end)
    else
      finish()
    end
  end)
end

---@param state leftcorner.Shown
---@param by integer
local function step(state, by)
  state.number = math.max(1, state.number + by * vim.v.count1)
  refresh()
end

--- Goes to the alternative of the node under the cursor, or of the nearest rule above it.
---@param state leftcorner.Shown
local function jump(state)
  for line = vim.fn.line('.'), 1, -1 do
    local source = state.page and state.page.sources[line]
    if source then
      local grammar = state.question.grammar:gsub('%.samples$', '')
      local uri = source.path and vim.uri_from_fname(source.path) or grammar
      local at = { line = source.line - 1, character = source.column - 1 }
      vim.cmd.wincmd('p')
      vim.lsp.util.show_document({ uri = uri, range = { start = at, ['end'] = at } }, 'utf-32', { reuse_win = true })
      return
    end
  end
end

---@param state leftcorner.Shown
local function next_difference(state)
  local lines = state.page and state.page.differences or {}
  local line = vim.iter(lines):find(function(it) return it > vim.fn.line('.') end) or lines[1]
  if line then
    vim.api.nvim_win_set_cursor(0, { line, 0 })
  end
end

---@param state leftcorner.Shown
---@param field 'text'|'start'
---@param prompt string
local function ask(state, field, prompt)
  vim.ui.input({ prompt = prompt, default = state.question[field] }, function(answer)
    if answer then
      state.question[field] = (field == 'text' or answer ~= '') and answer or nil
      state.number = 1
      refresh()
    end
  end)
end

---@type table<string, [string, fun(state: leftcorner.Shown)]>
local mappings = {
  n = { 'Next reading', function(state) step(state, 1) end },
  p = { 'Previous reading', function(state) step(state, -1) end },
  d = { 'Go to the next difference', next_difference },
  ['<CR>'] = { 'Go to the rule', jump },
  e = { 'Edit the sentence', function(state) ask(state, 'text', 'Sentence: ') end },
  s = { 'Choose the start rule', function(state) ask(state, 'start', 'Start rule: ') end },
  t = { 'Show the trace or the tree', function(state)
    state.traces = not state.traces
    refresh()
  end },
  q = { 'Close', function() vim.cmd.bwipeout() end },
}

local function open()
  buffer = vim.api.nvim_create_buf(false, true)
  vim.bo[buffer].bufhidden = 'wipe'
  vim.bo[buffer].filetype = 'leftcorner-trees'
  vim.api.nvim_buf_set_name(buffer, 'leftcorner://trees')
  for key, mapping in pairs(mappings) do
    vim.keymap.set('n', key, function()
      mapping[2](assert(shown))
    end, { buffer = buffer, desc = mapping[1], nowait = true })
  end
  local opened = vim.api.nvim_open_win(buffer, true, { split = vim.o.columns >= 100 and 'right' or 'below' })
  local options = { number = false, relativenumber = false, list = false, linebreak = true, signcolumn = 'no', winbar = KEYS }
  for name, value in pairs(options) do
    vim.wo[opened][0][name] = value
  end
  vim.api.nvim_create_autocmd('LspNotify', {
    group = vim.api.nvim_create_augroup('leftcorner.window', {}),
    callback = function(event)
      if shown and event.data.client_id == shown.client.id and event.data.method == 'textDocument/didChange' then
        refresh()
      end
    end,
  })
end

---@param client vim.lsp.Client
---@param question leftcorner.Question
function M.show(client, question)
  local start = question.start ~= vim.NIL and question.start or nil
  shown = { client = client, question = { grammar = question.grammar, text = question.text, start = start }, number = 1 }
  local existing = window()
  if existing then
    vim.api.nvim_set_current_win(existing)
  else
    open()
  end
  refresh()
end

return M
