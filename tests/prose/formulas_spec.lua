local helper = require "tests.prose.helper"
local json = require "cjson"
local p4spectec = require "p4spectec"
local prose = require "p4spectec.prose"
local support = require "tests.support"

local contains = support.contains

local RULES = [[
dec $f(nat, text) : money*
def $f(0, "a  {b}\\ 50% #_^~`") = [ NOTE $(1 + 2) ]
def $f(n, t) = eps
  -- otherwise
tbl dec $same(coin, coin) : bool
tbl def $same = | (DIME, DIME) => true | (_, _) => false
relation Worth: |- money ~> nat
  hint(input %0)
rule Worth/note: |- NOTE n' ~> n
  -- if $(n' < 2) = true
  -- if n = |$f(n', "")|
]]

local ANCHORS = "${func-title-latex: f}\n${func-latex: f}\n${table-latex: same}\n"
  .. "${relation-title-latex: Worth}\n${rulegroup-latex: Worth/note}\n"

local function without_fonts(text)
  return (text:gsub("\\text{\\text%a%a(%b{})}", "%1"):gsub("[{}]", ""):gsub("\\;", " "))
end

describe("the -latex anchors", function()
  it("give AsciiDoc blocks of equations and inference rules", function()
    local text = without_fonts((helper.splice(RULES, ANCHORS)))
    assert.same(5, select(2, text:gsub("%[latexmath%]\n%+%+%+%+\n", "")))
    contains(text, "same(DIME, DIME)=true")
    contains(text, "otherwise")
    contains(text, "\\vdash NOTE n'\\hookrightarrow n")
  end)

  it("keep the parentheses that $( ) stood for, and the spaces of a text", function()
    local text = without_fonts((helper.splice(RULES, ANCHORS)))
    contains(text, "NOTE (1+2)")
    contains(text, "(n'<2)=true")
    contains(text, '"a\\ \\ ')
  end)

  it("are set in HTML with links for a document", function()
    local text = helper.splice(RULES, "${rulegroup-latex: Worth/note}", { renderer = "document" })
    contains(text, '<a href="#function-f">f</a>(<i>n</i>′, ')
    contains(text, "⊢ <b>NOTE</b> <i>n</i>′ ↪ <i>n</i>")
  end)
end)

local NODE = "NODE_PATH=$NODE_PATH:/usr/share/nodejs node "
local SCRIPT = [[
const katex = require("katex");
for (const formula of require(process.argv[2])) {
  try {
    katex.__parse(formula, { displayMode: true, strict: "error" });
  } catch (problem) {
    console.log(problem.message);
  }
}
]]

local has_katex = support.shell(NODE .. "-e 'require(\"katex\")'") == 0

local function all_anchors(spec)
  local KINDS = {
    relation = { "relation-title" },
    group = { "rulegroup" },
    ["function"] = { "func-title", "func" },
    primitive = { "func-title" },
    table = { "table" },
  }
  local anchors = {}
  for _, entry in ipairs(require("p4spectec.prose.catalog").of(spec).entries) do
    for _, kind in ipairs(KINDS[entry.category] or {}) do
      table.insert(anchors, ("${%s-latex: %s}\n"):format(kind, entry.key))
    end
  end
  return table.concat(anchors)
end

local test = has_katex and it or pending

test("KaTeX accepts every formula of P4, and finds a fault in a wrong one", function()
  local spec = assert(p4spectec.load())
  local folder <close> = support.folder { ["in.adoc"] = all_anchors(spec), ["check.js"] = SCRIPT }
  assert(prose.splice(spec, folder.path .. "/in.adoc", folder.path .. "/out.adoc"))
  local text = helper.read(folder.path .. "/out.adoc") .. helper.splice(RULES, ANCHORS)
  local formulas = { "\\wrong" }
  for formula in text:gmatch "\n%[latexmath%]\n%+%+%+%+\n(.-)\n%+%+%+%+" do
    table.insert(formulas, formula)
  end
  assert.is_true(#formulas > 1000)
  local path = folder.write("formulas.json", json.encode(formulas))
  local status, printed = support.shell(("%s %s/check.js %s"):format(NODE, folder.path, path))
  assert.same(0, status)
  assert.matches("^[^\n]*Undefined control sequence: \\wrong[^\n]*\n$", printed)
end)
