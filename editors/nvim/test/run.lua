-- Drives the plugin in a real Neovim. `scripts/test` runs it.
local here = vim.fs.dirname(vim.fs.abspath(arg[0]))
local t = dofile(here .. '/support.lua')
vim.o.showmode = false
vim.lsp.enable('leftcorner')

local tests = {}
local function test(name, body, needs_corpus)
  table.insert(tests, { name = name, body = body, skipped = needs_corpus and not vim.env.LEFTCORNER_CORPUS })
end

test('ATIS: diagnostics, hover, an unsaved edit and a selected sentence', function()
  local path = vim.env.LEFTCORNER_CORPUS .. '/nltk/atis.cfg'
  local grammar = t.edit(path)
  vim.bo.readonly = false
  vim.api.nvim_buf_set_lines(grammar, -1, -1, true, { '# try is there a flight from memphis to gotham . now', 'memphis -> gothan' })
  assert(t.wait_for_diagnostic(grammar, 'undefined').lnum == vim.fn.line('$') - 1)
  t.press('G0')
  vim.lsp.buf.hover()
  assert(t.wait_for_shown('FIRST'):find("'memphis'", 1, true))
  vim.api.nvim_buf_set_lines(grammar, -2, -1, true, { 'memphis -> "gotham"' })
  t.wait_until_clear(grammar, 'undefined')
  vim.cmd('LeftcornerParse is there a flight from gotham to los angeles .')
  t.wait_for_shown('18 trees')
  t.press('q')
  t.press('Gk$Fgciwlos angeles<Esc>0fivf.:LeftcornerParse<CR>')
  assert(t.wait_for_shown('18 trees'):find('\nis there a flight from memphis to los angeles .\n', 1, true))
end, true)

test('type an ambiguity, open its trees, fix it, parse a selection and rename a rule', function()
  local grammar = t.edit(t.write('g.cfg', { 'S -> E', "E -> 'k'" }))
  t.press("GA | E '+' E<Esc>")
  local warning = t.wait_for_diagnostic(grammar, 'ambiguous')
  vim.api.nvim_win_set_cursor(0, { warning.lnum + 1, warning.col })
  vim.lsp.buf.code_action({ apply = true, filter = function(action) return action.title == 'Show both trees' end })
  local first = t.wait_for_shown('2 trees from S · reading 1\nk + k + k\n')
  t.press('n')
  assert(t.wait_for_shown('reading 2'):match('\nS\n.*') ~= first:match('\nS\n.*'))
  t.press('ggd')
  assert(vim.fn.getline('.'):find('─ E$') and vim.fn.line('.') > 9)
  t.press("<C-w>pG$s'k'<Esc>")
  t.wait_until_clear(grammar, 'ambiguous')
  t.wait_for_shown('1 tree from S\nk + k + k\n')
  t.press('o# try k + k now<Esc>0fkv4l:LeftcornerParse<CR>')
  t.wait_for_shown('1 tree from S\nk + k\n')
  t.press('<C-w>p2G0')
  vim.lsp.buf.rename('Sum')
  t.wait_for_shown('\nS\n└─ Sum\n   ├─ Sum\n')
  assert(vim.deep_equal(vim.api.nvim_buf_get_lines(grammar, 0, 2, true), { 'S -> Sum', "Sum -> 'k' | Sum '+' 'k'" }))
end)

test('code lenses appear by themselves, and they and :LeftcornerWitness open the window', function()
  local grammar = t.edit(t.write('g.cfg', { "E -> E '+' E | 'k'" }))
  t.wait('the lens of the verdict', function()
    local lens = vim.lsp.codelens.get(grammar)[1]
    return lens and lens.command.title:find('witness')
  end)
  vim.lsp.codelens.run()
  t.wait_for_shown('2 trees from E')
  t.press('q')
  assert(#vim.api.nvim_tabpage_list_wins(0) == 1)
  vim.cmd('LeftcornerWitness')
  t.wait_for_shown('2 trees from E')
end)

test('the trace is that of the reading shown', function()
  t.edit(t.write('g.cfg', { "E -> E '+' E | 'k'" }))
  vim.cmd('LeftcornerParse k + k + k')
  t.wait_for_shown('reading 1')
  t.press('t')
  local first = t.wait_for_shown("[E → 'k' .]"):match('\nstep.*accept')
  local stacks = assert(first):find('stack') - 2
  assert(vim.wo.wrap and vim.wo.breakindentopt == 'column:' .. stacks + 2, 'a long stack wraps within its column')
  t.press('n')
  assert(assert(t.wait_for_shown('reading 2'):match('\nstep.*accept')) ~= first)
end)

test('the strategies are compared in a window', function()
  t.edit(t.write('g.cfg', { '# @trees 2 k + k + k', "E -> E '+' E | 'k'" }))
  vim.cmd('LeftcornerCompare')
  assert(t.wait_for_shown('\nglc'):find('\nglc [^\n]* 1 +2\n'))
end)

test('the help file has its tags', function()
  vim.cmd.help(':LeftcornerParse')
  assert(vim.fn.getline('.'):find('*:LeftcornerParse*', 1, true))
  vim.cmd.helpclose()
end)

test('the window steps through readings, follows edits and jumps to rules', function()
  local grammar = t.edit(t.write('g.cfg', { '# @accept é + é + é', 'S -> E', "E -> E '+' E | 'é'" }))
  assert(vim.bo.filetype == 'nltk')
  vim.cmd('LeftcornerParse')
  local first = t.wait_for_shown('2 trees from S · reading 1')
  t.press('n')
  assert(t.wait_for_shown('reading 2'):match('\nS\n.*') ~= first:match('\nS\n.*'))
  vim.api.nvim_buf_set_lines(grammar, 2, 3, true, { "E -> E '+' 'é' | 'é'" })
  t.wait_for_shown("1 tree from S\né + é + é\n\nS\n└─ E\n   ├─ E\n   │  ├─ E\n   │  │  └─ 'é'")
  t.press('8G<CR>')
  assert(vim.api.nvim_get_current_buf() == grammar and vim.deep_equal(vim.api.nvim_win_get_cursor(0), { 3, 18 }))
end)

test('a selection in another buffer is parsed, and a rejection marks its word', function()
  t.edit(t.write('g.cfg', { "S -> '😀' 'b'" }))
  vim.cmd.new()
  t.press('isay 😀 zz now<Esc>0wve:LeftcornerParse<CR>')
  t.wait_for_shown("rejected from S\n😀 zz\n   ^^\nunknown word `zz`; expected 'b'")
end)

test('the code action opens the same window', function()
  t.edit(t.write('g.cfg', { '# @accept a', "S -> 'a'" }))
  vim.lsp.buf.code_action({ apply = true, filter = function(action) return action.title == 'Parse selection' end })
  t.wait_for_shown('1 tree from S')
end)

test('a settings file is left alone', function()
  vim.cmd.tabedit(t.write('tool.cfg', { '[tool]', 'name = a -> b' }))
  assert(vim.bo.filetype == 'cfg' and require('leftcorner.filetypes').holds_settings(0))
  vim.cmd.tabclose()
end)

test('checkhealth finds the server', function()
  vim.cmd('silent checkhealth leftcorner')
  assert(not t.wait_for_shown('OK leftcorner'):find('ERROR'))
end)

local failed, skipped = 0, 0
for _, case in ipairs(tests) do
  local ok, failure = true, nil
  if case.skipped then
    skipped = skipped + 1
  else
    ok, failure = xpcall(case.body, debug.traceback)
  end
  failed = failed + (ok and 0 or 1)
  io.stdout:write(('\n%s: %s %s'):format(case.skipped and 'skipped' or ok and 'ok' or 'FAILED', case.name, failure or ''))
end
io.stdout:write(('\nneovim: %d passed, %d failed, %d skipped\n'):format(#tests - failed - skipped, failed, skipped))
vim.cmd(failed == 0 and 'qall!' or 'cquit!')
