local M = {}

--- `cfg` is here so that a new, empty grammar is served before its first rule is typed.
---@type string[]
M.served = { 'nltk', 'cfg', 'yacc', 'antlr4', 'lark', 'abnf', 'gbnf', 'ebnf', 'bnf', 'leftcorner-samples' }

---@type table<string, string>
local by_extension = {
  pcfg = 'nltk',
  fcfg = 'nltk',
  ypp = 'yacc',
  yacc = 'yacc',
  g4 = 'antlr4',
  lark = 'lark',
  abnf = 'abnf',
  gbnf = 'gbnf',
  bnf = 'bnf',
  ebnf = 'ebnf',
  isoebnf = 'ebnf',
  ['iso-ebnf'] = 'ebnf',
  ['w3c-ebnf'] = 'ebnf',
  wsn = 'ebnf',
  samples = 'leftcorner-samples',
}

---@type table<string, string>
local comment_strings = {
  nltk = '# %s',
  lark = '// %s',
  abnf = '; %s',
  gbnf = '# %s',
  bnf = '/* %s */',
  ebnf = '/* %s */',
  ['leftcorner-samples'] = '# %s',
}

--- The first line that is neither blank nor a comment.
---@param buffer integer
---@return string?
local function first_statement(buffer)
  for _, line in ipairs(vim.api.nvim_buf_get_lines(buffer, 0, 2000, false)) do
    if line:find('^%s*[^#%s]') then
      return line
    end
  end
end

---@param line string?
---@return boolean
local function is_grammar(line)
  return line ~= nil and (line:find('^%s*%%%s*start') or line:find('^%s*[^%s=:%[]+%s*%->')) ~= nil
end

--- Whether the buffer is one of the many `.cfg` files that are not grammars.
---@param buffer integer
---@return boolean
function M.holds_settings(buffer)
  local line = first_statement(buffer)
  return vim.bo[buffer].filetype == 'cfg' and line ~= nil and not is_grammar(line)
end

function M.register()
  vim.filetype.add({
    extension = by_extension,
    pattern = {
      ['.*%.[cC][fF][gG]'] = function(_, buffer)
        return buffer and is_grammar(first_statement(buffer)) and 'nltk' or nil
      end,
    },
  })
  for extension, filetype in pairs(by_extension) do
    vim.filetype.add({ extension = { [extension:upper()] = filetype } })
  end
  vim.api.nvim_create_autocmd('FileType', {
    group = vim.api.nvim_create_augroup('leftcorner.filetypes', {}),
    pattern = vim.tbl_keys(comment_strings),
    callback = function(event)
      if vim.bo[event.buf].commentstring == '' then
        vim.bo[event.buf].commentstring = comment_strings[event.match]
      end
    end,
  })
end

return M
