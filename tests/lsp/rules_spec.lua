local helper = require "tests.lsp.helper"
local support = require "tests.support"

local span = helper.span

local SYNTAX = [[
syntax tree
;; A tree of numbers.
syntax tree = | LEAF nat | NODE tree* | `EMPTY
var N : nat

;; What the leaves add up to.
relation Weigh: |- tree : nat
  hint(input %0)
  hint(prose_in "weighing" %0)

dec $twice(nat) : nat
def $twice(0) = 0
def $twice(N) = $(N * 2) ;; not $twice, "tree"
]]

local RULES = [[
rulegroup Weigh/tree {
  rule Weigh/leaf: |- LEAF N_1 : $twice(N_1)

  rule Weigh/node: |- NODE ([ tree' ]) : N
    -- Weigh: |- tree' : N
}

rule Weigh/empty: (; é😀 ;) |- _EMPTY : $twice(0)
]]

local ONE, TWO = "my spec/1-syntax.watsup", "my spec/2-rules/a.watsup"

local function places(locations)
  local found = {}
  for index, location in ipairs(locations) do
    found[index] = location.uri:match "(%w+)%.watsup$" .. " " .. span(location.range)
  end
  return table.concat(found, ", ")
end

describe("the language server, on rules,", function()
  local client
  before_each(function()
    client = helper.start { [ONE] = SYNTAX, [TWO] = RULES }
    assert.same({}, client:open(TWO))
  end)
  after_each(function()
    client:__close()
  end)

  it("shows errors of unsaved text, in UTF-16 columns, with any line ends", function()
    for _, ending in ipairs { "\n", "\r\n", "\r" } do
      local shown = client:change(TWO, (RULES:gsub("twice%(0", "thrice(0"):gsub("\n", ending)))
      assert.same({ "7:40-7:47", 1 }, { span(shown[1].range), shown[1].severity })
      support.contains(shown[1].message, "$thrice")
    end
    local range = { start = { line = 7, character = 42 }, ["end"] = { line = 7, character = 44 } }
    assert.same({}, client:change(TWO, "w", range))
    assert.same({}, client:change(TWO, "\u{FEFF}" .. RULES))
  end)

  it("shows syntax errors and type errors together", function()
    local shown = client:change(TWO, "def $twice(1) = )\n\ndef $twice(2) = true\n\n" .. RULES)
    assert.same({ 2, 0, 2 }, { #shown, shown[1].range.start.line, shown[2].range.start.line })
  end)

  it("shows an error in a file that is not open, until it is mended", function()
    client:tell("textDocument/didClose", { textDocument = { uri = client:uri(TWO) } })
    client:await(TWO)
    client:open(ONE, (SYNTAX:gsub("var N :", "var M :"):gsub("\ndef .twice%(N.*", "")))
    assert.is_not_nil(client:await(TWO)[1])
    client:change(ONE, SYNTAX)
    assert.same({}, client:await(TWO))
  end)

  it("takes a file that was never saved into its folder's spec", function()
    assert.same({}, client:open("my spec/3-new.watsup", "def $twice(1) = 2"))
    support.contains(client:open("my spec/0-new.watsup", "var t : tree")[1].message, "tree")
  end)

  it("finds definitions, also in a text that does not parse", function()
    assert.is_not_nil(client:change(TWO, RULES .. "\nrule (")[1])
    assert.equal("syntax 10:4-10:10", places(client:at("definition", TWO, 7, 42)))
    assert.equal("syntax 6:9-6:14", places(client:at("definition", TWO, 4, 8)))
    assert.equal("syntax 2:7-2:11", places(client:at("definition", TWO, 4, 18)))
    assert.equal("syntax 3:4-3:5", places(client:at("definition", TWO, 1, 28)))
    assert.equal("syntax 2:16-2:20", places(client:at("definition", TWO, 1, 23)))
    assert.equal("syntax 2:40-2:46", places(client:at("definition", TWO, 7, 33)))
    assert.equal("", places(client:at("definition", TWO, 2, 0)))
  end)

  it("finds references, but none in comments and labels", function()
    local uses = "syntax 11:4-11:10, syntax 12:4-12:10, a 1:33-1:39, a 7:40-7:46"
    assert.equal(uses, places(client:at("references", TWO, 1, 35)))
    local all = client:at("references", TWO, 1, 35, { includeDeclaration = true })
    assert.equal("syntax 10:4-10:10, " .. uses, places(all))
    local trees = "syntax 0:7-0:11, syntax 2:32-2:36, syntax 6:19-6:23, a 3:30-3:35, a 4:17-4:22"
    assert.equal(trees, places(client:at("references", TWO, 4, 18)))
  end)

  it("survives any text", function()
    for _, piece in ipairs {
      "(;",
      '"\\',
      "(",
      "\0",
      "\xFF",
      "a",
      "`",
      "😀",
      "rulegroup A { } }\nrule ",
    } do
      assert.is_not_nil(client:change(TWO, piece:rep(50000 // #piece))[1])
      assert.is_table(client:at("documentSymbol", TWO))
      assert.is_table(client:at("references", TWO, 0, 1 << 30))
      assert.is_nil(client:at("hover", TWO, 1 << 30, 0))
    end
  end)

  it("gives an outline", function()
    local function shown(symbols)
      local parts = {}
      for index, symbol in ipairs(symbols) do
        local members = symbol.children and " { " .. shown(symbol.children) .. " }" or ""
        parts[index] = symbol.name .. " " .. span(symbol.range) .. members
      end
      return table.concat(parts, ", ")
    end
    assert.equal(
      "Weigh/tree 0:0-5:1 { Weigh/leaf 1:2-1:44, Weigh/node 3:2-4:26 }, Weigh/empty 7:0-7:49",
      shown(client:at("documentSymbol", TWO))
    )
    client:open(ONE)
    assert.equal(
      "tree 2:0-2:46, N 3:0-3:11, Weigh 6:0-8:30, $twice 10:0-12:46",
      shown(client:at("documentSymbol", ONE))
    )
  end)

  it("hovers with the signature, the comment and the prose", function()
    local function hover(line, character)
      return client:at("hover", TWO, line, character).contents.value
    end
    support.contains(hover(4, 8), "relation Weigh: |- tree : nat\n  hint(input %0)\n```")
    support.contains(hover(4, 8), "What the leaves add up to.")
    support.contains(hover(4, 8), "Weighing `tree`")
    assert.is_nil(hover(4, 8):find "<a " or hover(4, 8):find "%(#")
    support.contains(hover(7, 13), "Return `$twice(0)`")
    support.contains(hover(4, 18), "A tree of numbers.")
    support.contains(hover(1, 23), ";; in tree")
    client:change(TWO, RULES .. "\nrule (")
    support.contains(hover(1, 35), "eturn `0`")
  end)
end)
