local cjson = require "cjson"
local helper = require "tests.lsp.helper"
local support = require "tests.support"

local INITIALIZE = { id = "first", method = "initialize", params = {} }
local SHUTDOWN, EXIT = { id = "last", method = "shutdown" }, { method = "exit" }
local DOCUMENT = { uri = "untitled:1", languageId = "watsup", version = 7, text = "var n : nut" }
local OPEN = { method = "textDocument/didOpen", params = { textDocument = DOCUMENT } }

local function outline(id)
  return { id = id, method = "textDocument/documentSymbol", params = OPEN.params }
end

---@return integer status, table[] messages, string codes of the answers, with `ok` for a result
local function session(messages, line)
  local input = {}
  for index, message in ipairs(messages) do
    input[index] = helper.framed(message)
  end
  local status, output = support.sh(line or "p4spectec lsp <input", { input = table.concat(input) })
  local answers, codes = helper.unframed(output), {}
  for _, answer in ipairs(answers) do
    codes[#codes + 1] = answer.id and (answer.error and ("%d"):format(answer.error.code) or "ok")
  end
  return status, answers, table.concat(codes, " ")
end

describe("the language server's protocol", function()
  it("serves only between `initialize` and `shutdown`", function()
    local status, answers, codes = session {
      OPEN,
      outline(1),
      INITIALIZE,
      INITIALIZE,
      outline(2),
      SHUTDOWN,
      OPEN,
      outline(3),
      EXIT,
    }
    assert.same({ 0, "-32002 ok -32600 ok ok -32600", 6 }, { status, codes, #answers })
    assert.same({ jsonrpc = "2.0", id = 2, result = cjson.null }, answers[4])
  end)

  it("ends with 1 without `shutdown`, and at the end of its input", function()
    assert.equal(1, (session { INITIALIZE, EXIT, SHUTDOWN }))
    assert.equal(1, (session { INITIALIZE }))
    assert.equal(0, (session { INITIALIZE, SHUTDOWN }))
  end)

  it("answers a cancelled request with an error, and the others as usual", function()
    local cancel = { method = "$/cancelRequest", params = { id = 2 } }
    local _, _, codes = session { INITIALIZE, OPEN, outline(1), outline(2), outline "2", cancel }
    assert.equal("ok ok -32800 ok", codes)
  end)

  it("refuses bad messages one by one", function()
    local far = { textDocument = DOCUMENT, position = { line = -1, character = 0 } }
    local _, answers, codes = session {
      INITIALIZE,
      "{",
      "[1]",
      "null",
      { id = {}, method = "shutdown" },
      { id = 1, method = "$/unknown" },
      { method = "$/unknown" },
      { id = 9, result = true },
      { id = 2, method = "textDocument/hover", params = far },
      { method = "textDocument/didOpen", params = 3 },
      SHUTDOWN,
    }
    assert.equal("ok -32700 -32600 -32600 -32600 -32601 -32602 ok", codes)
    assert.equal("`params.position.line` is missing or wrong", answers[7].error.message)
    assert.equal("window/logMessage", answers[8].method)
  end)

  it("reads messages that come in pieces, and checks a burst of changes once", function()
    local params = { textDocument = { uri = DOCUMENT.uri, version = 8 } }
    params.contentChanges = { { text = "var n : nat" } }
    local messages = { INITIALIZE, OPEN, { method = "textDocument/didChange", params = params } }
    local _, answers = session(messages)
    assert.same({ uri = DOCUMENT.uri, version = 8, diagnostics = {} }, answers[2].params)
    assert.equal(2, #answers)
    local in_pieces = "{ head -c 99 input; sleep 0.3; tail -c +100 input; } | p4spectec lsp --stdio"
    local _, slow = session(messages, in_pieces)
    assert.same(answers[2], slow[#slow])
  end)

  it("takes half of a surrogate pair for one column", function()
    local open = cjson.encode(OPEN):gsub("var n", [[(; \ud83d \ud83d\ude00 \\ud83d ;) %0]])
    local _, answers = session { INITIALIZE, open }
    assert.equal("0:26-0:29", helper.span(answers[2].params.diagnostics[1].range))
  end)

  it("stops with a message at input that is not the protocol", function()
    local status, output, errors = support.sh [[printf 'Length: 2\r\n\r\n{}' | p4spectec lsp]]
    assert.same({ 2, "" }, { status, output })
    support.contains(errors, "a message has no `Content-Length` header")
  end)
end)
