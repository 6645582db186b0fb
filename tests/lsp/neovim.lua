-- Runs inside Neovim: edits as a user would, and prints what the editor then knows.

local function await(what, condition)
  assert(vim.wait(60000, condition, 10), "waited in vain for " .. what)
end

local function edit(name)
  vim.cmd("edit " .. name)
  await("the server", function()
    local _, client = next(vim.lsp.buf_get_clients(0))
    return client and client.initialized
  end)
end

local function first_error()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })[1]
end

local function show_error_after(command)
  vim.cmd(command)
  await("an error", first_error)
  local shown = first_error()
  local line = vim.fn.getline(shown.lnum + 1)
  io.write("error at ", line:sub(shown.col + 1, shown.end_col), "\n")
  vim.cmd "undo"
  await("the error to go", function()
    return first_error() == nil
  end)
end

local function ask(method, word)
  vim.fn.search(word)
  local params = vim.lsp.util.make_position_params()
  local _, answer = next(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 60000))
  return answer.result
end

local function session()
  vim.o.hidden = true
  edit "spec/2-rules.watsup"
  show_error_after "%s/twice/thrice/"
  io.write(#ask("references", "twice"), " references\n")
  io.write("outline ", ask("documentSymbol", "twice")[1].name, "\n")
  vim.cmd "normal gd"
  await("the jump", function()
    return vim.fn.expand "%:t" == "1-syntax.watsup"
  end)
  io.write("defined at ", vim.fn.getline("."):sub(vim.fn.col "."), "\n")
  edit "a.p4"
  show_error_after "%s/= x/= nothing/"
  io.write(ask("hover", "= \\zsx").contents.value:match "\n(.*\n)")
  local _, client = next(vim.lsp.buf_get_clients(0))
  client.stop()
  await("the end", function()
    return vim.lsp.get_client_by_id(client.id) == nil
  end)
end

local finished, problem = pcall(session)
io.write(finished and "" or tostring(problem))
vim.cmd(finished and "qall!" or "cquit")
