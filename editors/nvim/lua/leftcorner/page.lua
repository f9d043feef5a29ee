--- Lays out the result of a parse as lines with highlights. It touches no window.
local M = {}

---@class leftcorner.Source
---@field path string?
---@field line integer
---@field column integer

---@class leftcorner.Node
---@field name string
---@field start integer
---@field end integer
---@field leaf boolean
---@field source leftcorner.Source?

---@class leftcorner.Reading
---@field text string
---@field nodes leftcorner.Node[]
---@field probability number?

---@class leftcorner.Parsed
---@field trees string
---@field start string
---@field readings leftcorner.Reading[]
---@field ambiguity { rule: string, readings: string[] }?
---@field error { offset: integer, found: string, message: string, expected: string[] }?

---@class leftcorner.Page
---@field lines string[]
---@field marks { line: integer, from: integer, to: integer, group: string }[] lines from 0
---@field sources table<integer, leftcorner.Source> by line, from 1
---@field differences integer[] lines from 1
---@field width integer of the tree, which wrapping would garble
---@field indent integer of wrapped lines, so that a long stack stays in its column of the trace

---@param page leftcorner.Page
---@param line string
---@param group string?
---@param from integer? the byte at which the highlight begins
local function add(page, line, group, from)
  table.insert(page.lines, line)
  if group then
    table.insert(page.marks, { line = #page.lines - 1, from = from or 0, to = #line, group = group })
  end
end

---@param page leftcorner.Page
---@param text string
---@param fault { offset: integer, found: string }?
local function add_sentence(page, text, fault)
  local at = fault and vim.str_byteindex(text, 'utf-32', fault.offset, false) or -1
  for _, line in ipairs(vim.split(text, '\n', { plain = true })) do
    add(page, line)
    if fault and at >= 0 and at <= #line then
      local width = math.max(1, vim.fn.strdisplaywidth(fault.found:match('^[^\n]*')))
      add(page, (' '):rep(vim.fn.strdisplaywidth(line:sub(1, at))) .. ('^'):rep(width), 'DiagnosticError')
    end
    at = at - #line - 1
  end
end

---@param node leftcorner.Node
---@return string
local function identity(node)
  return table.concat({ node.name, node.start, node['end'] }, '\0')
end

--- The phrases that the other reading lacks are marked.
---@param page leftcorner.Page
---@param reading leftcorner.Reading
---@param other leftcorner.Reading?
local function add_tree(page, reading, other)
  local shared = {} ---@type table<string, boolean>
  for _, node in ipairs((other or reading).nodes) do
    shared[identity(node)] = true
  end
  for index, line in ipairs(vim.split(reading.text, '\n', { plain = true, trimempty = true })) do
    local node = reading.nodes[index]
    local group = not shared[identity(node)] and 'DiffText' or node.leaf and 'String' or 'Identifier'
    local rails = #(line:match('^.-─ ') or '')
    add(page, line, group, rails)
    table.insert(page.marks, { line = #page.lines - 1, from = 0, to = rails, group = 'NonText' })
    page.sources[#page.lines] = node.source
    if group == 'DiffText' then
      table.insert(page.differences, #page.lines)
    end
  end
end

---@param parsed leftcorner.Parsed
---@param number integer
---@return string
local function heading(parsed, number)
  local count = parsed.trees == 'infinite' and 'infinitely many' or parsed.trees
  local parts = { ('%s %s from %s'):format(count, count == '1' and 'tree' or 'trees', parsed.start) }
  if count ~= '1' then
    table.insert(parts, 'reading ' .. number)
  end
  local probability = (parsed.readings[number] or {}).probability
  if probability then
    table.insert(parts, ('probability %.3g'):format(probability))
  end
  return table.concat(parts, ' · ')
end

---@param text string the sentence
---@param parsed leftcorner.Parsed|string the result, or why there is none
---@param number integer which reading to draw
---@param trace string? the parser's steps, to show in place of the tree
---@return leftcorner.Page
function M.lay_out(text, parsed, number, trace)
  local page = { lines = {}, marks = {}, sources = {}, differences = {}, width = 0, indent = 0 } ---@type leftcorner.Page
  if type(parsed) == 'string' then
    add(page, (parsed:gsub('\n', ' ')), 'DiagnosticError')
    add_sentence(page, text)
  elseif parsed.error then
    add(page, 'rejected from ' .. parsed.start, 'DiagnosticError')
    add_sentence(page, text, parsed.error)
    add(page, parsed.error.message)
  else
    add(page, heading(parsed, number), 'Title')
    add_sentence(page, text)
    if parsed.ambiguity then
      add(page, '')
      add(page, ('the first two part at %s:'):format(parsed.ambiguity.rule), 'Comment')
      for index, line in ipairs(parsed.ambiguity.readings) do
        add(page, '  ' .. line, index == number and 'Special' or 'Comment')
      end
    end
    add(page, '')
    if trace then
      vim.list_extend(page.lines, vim.split(trace, '\n', { plain = true, trimempty = true }))
      page.indent = #(trace:match('^(step[^\n]*)stack\n') or '') + 2
    else
      local first = #page.lines + 1
      add_tree(page, parsed.readings[number], parsed.readings[number == 1 and 2 or number - 1])
      for line = first, #page.lines do
        page.width = math.max(page.width, vim.api.nvim_strwidth(page.lines[line]))
      end
    end
  end
  return page
end

return M
