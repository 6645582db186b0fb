-- Opens a text as rules, as P4 and as a file of flags, and asks the language server about it.

local Workspace = require "p4spectec.lsp.workspace"
local diagnostics_of = require "p4spectec.lsp.diagnostics"
local judge = require "tests.fuzz.judge"
local methods = require "p4spectec.lsp.methods"
local read_flags = require("p4spectec.cli.lsp").read_flags
local seeds = require "tests.fuzz.seeds"
local transport = require "p4spectec.lsp.transport"

local target = { seeds = seeds.literals("tests/lsp", "_spec%.lua$", "[;:}]%s") }
seeds.add(target.seeds, seeds.files("examples", "%.watsup$"))
seeds.add(target.seeds, { table.concat(seeds.files("examples/lambda", "%.watsup$")) })
seeds.add(target.seeds, seeds.files("examples", "^forward%.p4$"))

target.words = seeds.words [[
  syntax var dec def relation rule rulegroup extern tbl hint( hint(hover~~%1) -- { } ( ) (; ;) ;;
  ` " ' $ / - , 😀 é ¶ ¶¶ bit<8> control apply if . ; = --p4c -D -I --target
]]

local workspace = Workspace.new(read_flags)

local function is_before(a, b)
  return a.line < b.line or a.line == b.line and a.character <= b.character
end

---Each range goes forward, and a symbol's holds that of its name.
local function check_ranges(data)
  if type(data) ~= "table" then return end
  assert(not data.start or is_before(data.start, data["end"]), "a range goes backward")
  local name = data.selectionRange
  assert(not name or is_before(data.range.start, name.start), "a name is before its symbol")
  assert(not name or is_before(name["end"], data.range["end"]), "a name is after its symbol")
  for _, part in pairs(data) do
    check_ranges(part)
  end
end

local function check(answer)
  check_ranges(answer)
  assert(utf8.len(transport.encode { answer }), "an answer is not UTF-8")
end

local function ask_about(uri, text)
  local _, lines = text:gsub("\n", "")
  for _ = 1, 4 do
    local position = { line = math.random(0, lines + 1), character = math.random(0, 40) }
    for _, request in pairs(methods.requests) do
      check(request.run(workspace, { textDocument = { uri = uri }, position = position }))
    end
  end
end

function target.try(path, text)
  local outcome, documents = "", workspace.documents
  for _, extension in ipairs { "watsup", "p4" } do
    local uri = documents:uri(documents.resolved(path .. "." .. extension))
    documents:add { uri = uri, text = text }
    local shown = diagnostics_of(documents, workspace:findings())[uri]
    check(shown)
    for _, diagnostic in ipairs(shown) do
      judge.message(diagnostic.message)
    end
    outcome = outcome .. (shown[1] and shown[1].message or "ok") .. " "
    ask_about(uri, text)
    documents:remove(uri)
  end
  local _, problem = require("p4spectec.lsp.project").read({ name = path, text = text }, read_flags)
  if problem then judge.diagnostic(problem) end
  return outcome
end

return target
