local helper = require "tests.prose.helper"
local p4spectec = require "p4spectec"
local prose = require "p4spectec.prose"
local support = require "tests.support"

local contains, render = support.contains, helper.render

local RULES = [[
dec $f(nat) : nat
  hint(prose_in "the floor of" %0)
def $f(n) = $((n + 1) * 2) -- if n =/= 0
relation Worth: |- money : nat
  hint(input %0)
rule Worth/note: |- NOTE n_face : n -- if n = $f(n_face) -- if n =/= 0
]]

local function failure_of(text)
  local folder <close> = support.folder { ["mine.lua"] = text }
  local options = { names = { "f" }, renderer = folder.path .. "/mine.lua" }
  local result, failure = prose.render(helper.load(RULES), options)
  assert.is_nil(result)
  return (tostring(failure):gsub("/%S*/", ""):match "[^\n]*")
end

describe("PL", function()
  it("is plain data with places", function()
    local tree = assert(prose.tree(helper.load(RULES), "func-prose", "f"))
    local check = tree.content.body.steps[1]
    assert.same({ "definition", 6 }, { tree.kind, tree.place.line })
    assert.same({ "check", 8, 31 }, { check.kind, check.place.line, check.place.column })
    assert.same(
      { kind = "code", content = { kind = "literal", text = "0" } },
      check.condition.right
    )
  end)

  it("has every kind in the manual", function()
    local manual = helper.read "docs/renderers.md"
    for _, name in ipairs { "plain", "document" } do
      for kind in pairs(require("p4spectec.prose.renderers." .. name)) do
        contains(manual, "`" .. kind .. "`")
      end
    end
  end)
end)

describe("a custom renderer", function()
  it("overrides some templates, and inherits the rest", function()
    local text = render(RULES, "f", {
      check = "{{Need} {condition}!",
      ["return"] = function(node, r)
        return r:inherited(node) .. r(" <" .. r:inside "block" .. ">")
      end,
    })
    contains(text, ". {Need} ``n`` is not ``0``!\n. Return ``(n")
    contains(text, "2``. &#60;1&#62;\n****")
  end)

  it("sees a match as a check, and keeps its own words where they have no `must`", function()
    local text = "dec $g(money) : nat\ndef $g(NOTE n) = n -- if n =/= 0"
    local mine = { extends = "plain", check = "Need: {condition}." }
    contains(render(text, "g", mine), "1. Need: money has the form NOTE n.\n2. Need: n is not 0.")
    mine = { extends = "plain", not_equal = "{left} differs from {right}" }
    contains(render(text, "g", mine), "2. Check that n differs from 0.")
  end)

  it("keeps its templates in use, and their meaning, where the bundled ones join words", function()
    local text = [[
dec $g(nat) : nat
def $g(n) = $g(0) -- if n <- [1, 2]
def $g(n) = 0 -- if $(n > 3) => $(n > 4)]]
    local mine = { extends = "plain", series = "{items}", implies = "{left} implies {right}" }
    mine["return"] = "The result is {value}."
    local printed = render(text, "g", mine)
    contains(printed, "If n is 1 or 2, try these steps")
    contains(printed, "2. Check that n is greater than 3 implies n is greater than 4.")
  end)

  it("may replace a listing of `document`, or its frame, alone", function()
    local function source(mine)
      mine.extends = "document"
      local text = "dec $g(nat) : bool\ndef $g(n) =\n  $(n < 1)"
      return (helper.splice(text, "${func-source: g}", { renderer = mine }))
    end
    assert.same(" def $g(n) =\n   $(n < 1)", source { source_frame = "{definitions}" })
    local listing = function(node)
      return node.text
    end
    contains(source { listing = listing }, "<pre>def $g(n) = n &lt; 1</pre>")
  end)

  it("may set the templates of kinds that PL does not have", function()
    local mine = { short_return = "", first_try = "", next_try = "", shape = "", hole = "" }
    contains(render(RULES, "f", mine), "Return")
  end)

  it("may extend a file beside it", function()
    local folder <close> = support.folder {
      ["a.lua"] = 'return { extends = "b.lua", check = "A {condition}" }',
      ["b.lua"] = 'return { extends = "plain", not_equal = "B" }',
    }
    contains(render(RULES, "f", folder.path .. "/a.lua"), "1. A B\n2. Return (n + 1) * 2.")
  end)

  it("is blamed with its line, and the node that it was rendering", function()
    local context = " (in the template `check`, rendering f at rules.watsup:8)"
    assert.same(
      "mine.lua:3:5: error: attempt to index a nil value (field 'nothing')" .. context,
      failure_of "return {\n  check = function(node)\n    return node.nothing.text\n  end }"
    )
    assert.same(
      "mine.lua:2:3: error: a template returns a string, not nil" .. context,
      failure_of "return {\n  check = function() end }"
    )
    assert.same(
      "mine.lua:2:3: error: this node has no field `test`" .. context,
      failure_of 'return {\n  check = "{test}" }'
    )
    assert.matches(
      "^mine.lua:1:1: error: .*without end",
      failure_of "return { check = function(node, r) return r(node) .. '.' end }"
    )
  end)

  it("is refused if it cannot be loaded", function()
    assert.matches(
      "^mine.lua:2:1: error: there is no template `chek`",
      failure_of 'return {\nchek = "" }'
    )
    assert.matches("^mine.lua:2:1: error: unexpected symbol", failure_of "return {\n= }")
    assert.matches("returns a table of templates", failure_of "local forgotten = {}")
    assert.matches("extends itself", failure_of 'return { extends = "mine.lua" }')
  end)

  it("is shown in the examples", function()
    local options = { renderer = "examples/terse-prose.lua" }
    local text = assert(prose.render(assert(p4spectec.load "examples/lambda"), options))
    assert.matches("%. Yield ", text)
    assert.matches("From 2%-typing.watsup, line %d+%.", text)
    assert.not_matches("Check that", text)
  end)
end)

describe("the bundled renderers", function()
  it("write Markdown", function()
    assert.same(
      '<a id="function-f"></a>\n\n[The floor of `n`](#function-f):\n\n'
        .. "1. `n` must not be `0`.\n2. Return `(n + 1) * 2`.\n",
      render(RULES, "f", "markdown")
    )
  end)

  it("write a rule group as inference rules in LaTeX", function()
    local text = render(RULES, "Worth/note", "latex"):gsub("\\text{\\text%a%a({.-})}", "%1")
    contains(text, "\\dfrac{\\begin{array}")
    contains(text, "{{n}}={f}({{n}_{{face}}}) \\\\{}\n    {{n}}\\neq {0}\n")
    contains(text, "\\vdash {NOTE}\\;{{n}_{{face}}}:{{n}}")
  end)

  it("keep parentheses, `otherwise` rules, and the brackets of a list of one", function()
    local text = RULES .. "rule Worth/else: |- money : |[ money ]| -- otherwise"
    for _, renderer in ipairs { "asciidoc", "document", "markdown", "plain" } do
      local printed = (render(text, "f", renderer) .. render(text, "Worth/else", renderer))
        :gsub("`", "")
        :gsub("&#(%d+);", string.char)
      contains(printed, "Return (n + 1) * 2.")
      contains(printed, "where no other rule applies")
      contains(printed, "Return the length of [money].")
    end
  end)

  it("link a phrase that holds a link by its longest words", function()
    local text = 'dec $g(nat) : nat hint(prose_in "half of" %0)\ndec $h : nat\ndef $h = $g($g(1))'
    contains(render(text, "h"), ". Return xref:g[half of] xref:g[half of ``1``].")
  end)
end)

describe("text from a spec", function()
  local MARKUP = "<b>x</b> *a* _b_ __c__ `d` #e# ^f^ ~g~ +++<i>+++ $$h$$ {nbsp} pass:[<u>] ]] "
    .. "<<k>> http://l.example m@n.example ((o)) (C) p:: q;; r -- s... a=b,c &amp; | \\"
  local LITERAL = '"' .. MARKUP:gsub("\\", "\\\\") .. '"'
  local HOSTILE = ([[
dec $g : nat
  hint(prose_in "\ninclude::secret[]\n----")
dec $f(text) : text*
  hint(prose_in %s %%0)
def $f(t) = $f(%s ++ "." ++ t ++ ".")]]):format(LITERAL, LITERAL)

  local function as_html(text)
    local folder <close> = support.folder { ["a.adoc"] = text }
    return (select(2, support.shell(("asciidoctor -s -o - %s/a.adoc"):format(folder.path))))
  end

  local function shown(html)
    local named = { lt = "<", gt = ">", amp = "&" }
    return (
      html:gsub("%b<>", ""):gsub("&(#?%w+);", function(name)
        return named[name] or utf8.char(tonumber(name:sub(2)))
      end)
    )
  end

  for _, renderer in ipairs { "asciidoc", "document" } do
    it("stays text in " .. renderer, function()
      local html = as_html(render(HOSTILE, "f", renderer) .. "\n" .. render(HOSTILE, "g", renderer))
      contains(shown(html), MARKUP .. " t")
      contains(shown(html), LITERAL .. ' followed by "." followed by t followed by "."')
      contains(shown(html), "include::secret[]")
      local ALLOWED = { div = 1, p = 1, a = 1, code = 1, ol = 1, ul = 1, li = 1 }
      for tag in html:gmatch "<(%a+)" do
        assert(ALLOWED[tag], tag)
      end
      assert.not_matches('href="[^#]', html)
    end)
  end

  it("keeps its spaces and straight quotes in AsciiDoc", function()
    local text = [[dec $f : text  def $f = " it's   \"x\" <= y"]]
    contains(shown(as_html(render(text, "f"))):gsub("\u{A0}", "_"), [[" it's __\"x\" <= y"]])
  end)

  it("stays text in Markdown", function()
    local text = render(HOSTILE, "f", "markdown")
    contains(text, "[\\<b\\>x\\</b\\> \\*a\\* \\_b\\_ ")
    contains(text, "`` " .. LITERAL .. " ``")
  end)

  it("stays text in LaTeX", function()
    local text = render('dec $f : text\ndef $f = "\\\\input{x} % $ & #"', "f", "latex")
    contains(text, "input\\{x\\} \\% \\$ \\& \\#")
    assert.not_matches("\\input", text)
  end)
end)
