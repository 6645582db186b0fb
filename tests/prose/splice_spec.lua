local helper = require "tests.prose.helper"
local prose = require "p4spectec.prose"
local support = require "tests.support"

local contains, splice = support.contains, helper.splice

local RULES = [[
dec $double(nat) : nat
def $double(n) = $(n * 0x2) ;; a comment
tbl dec $small(money) : bool
tbl def $small =
  | coin => true
  | _ => false
relation Sum: |- money* : nat
  hint(input %0)
rule Sum/all: |- money* : n
  -- if (b = $small(money))*
  ----
  -- if n = |b*|
]]

local COMPLETE = "${syntax: coin money}\n${func-prose: double}\n${table-prose: small}\n"
  .. "${relation-title-prose: Sum}\n${rulegroup-prose: Sum/all}\n"

describe("splicing", function()
  it("copies all but anchors byte for byte", function()
    local around = "\xEF\xBB\xBFa\r\n\xFF\0 ${other: x} ${syntax} $ {"
    local grammar = "[[coin]]\n[source,bison]\n----\ncoin\n   : PENNY\n   | DIME\n   ;\n----"
    assert.same(
      around .. grammar .. around,
      (splice("", around .. "${syntax:\r\n\tcoin }" .. around))
    )
  end)

  it("reads UTF-16, and does not count a byte-order mark as a column", function()
    contains(splice("", "\xFF\xFE" .. ("${syntax: coin}"):gsub(".", "%0\0")), ": PENNY")
    local _, warnings = splice("", "\xEF\xBB\xBF${syntax: none}")
    assert.same(11, warnings[1].column)
  end)

  it("refuses a binary file", function()
    assert.matches("is a binary file", select(2, splice("", ("\0"):rep(64))).message)
  end)

  it("reprints source without comments, separators and $( )", function()
    local text = splice(RULES, "${func-source: double}${rulegroup-source: Sum/all}")
    contains(text, "----\ndef $double(n) = n * 0x2\n----")
    contains(text, "rulegroup Sum/all:\n  rule Sum/all:\n   |- money* : n\n")
    contains(text, "\n -- (if (b = $small(money)))*\n -- if n = |b*|\n----")
  end)

  it("sets a table function as a table", function()
    contains(
      splice(RULES, "${table-source: small}"),
      "tbl def $small =\n  coin => true\n  | _ => false"
    )
    contains(
      splice(RULES, "${table-prose: small}"),
      "| ``coin`` | ``true``\n| ``&#95;`` | ``false``\n\n|==="
    )
  end)

  it("wraps a long case of a grammar", function()
    local text = "syntax long = " .. ("SEVENTEEN_LETTERS "):rep(5) .. "`( nat )"
    contains(splice(text, "${syntax: long}"), "LETTERS\n       SEVENTEEN_LETTERS `( nat )\n   ;")
  end)

  it("warns of unknown keys, malformed anchors and unmentioned definitions", function()
    local document = "\n${func-prose: triple small}\n${func-prose: $double}"
    local text, warnings = splice(RULES, document .. COMPLETE:gsub("${table.-}", ""))
    contains(text, "${func-prose: $double}")
    local found = {}
    for index, warning in ipairs(warnings) do
      found[index] = ("%d:%d %s"):format(warning.line, warning.column, warning.message)
    end
    assert.same({
      "2:15 unknown key: there is no function `triple`",
      "2:22 func-prose takes a function, and `small` is a table function: try table-prose",
      "3:1 this func-prose anchor is left as it is: expected keys, without `$` or commas, and `}`",
      "8:1 no anchor mentions the table function `small`",
    }, found)
  end)

  it("warns of a hint that does not fit, and does without it", function()
    local rules = RULES:gsub("dec $double%(nat%) : nat", '%0\n  hint(prose_in "twice" %%1)')
    local text, warnings = splice(rules, COMPLETE)
    contains(text, "xref:double[``$double(n)``]")
    assert.same(1, #warnings)
    assert.same(
      { 7, 3, "this hint has hole %1, but there are only 1 items" },
      { warnings[1].line, warnings[1].column, warnings[1].message }
    )
    assert.is_nil((splice(rules, COMPLETE, { strict = true })))
  end)

  it("is strict on request", function()
    local text, failure = splice(RULES, "${syntax: coin}", { strict = true })
    assert.is_nil(text)
    assert.same(5, #failure.diagnostics)
    assert.same({}, select(2, splice(RULES, COMPLETE, { strict = true })))
  end)

  it("takes a folder, and labels a key once in all its files", function()
    local folder <close> = support.folder {
      ["in/a.adoc"] = "${syntax: coin}",

      ["in/logo.svg"] = "${syntax: coin}",
    }
    folder.write("in/more/b.adoc", "${syntax: coin}")
    local input, output = folder.path .. "/in", folder.path .. "/in/out"
    for _ = 1, 2 do
      assert(prose.splice(helper.load "", input, output))
    end
    assert.matches("^%[%[coin%]%]\n%[source", helper.read(output .. "/a.adoc"))
    assert.matches("^\n%[source", helper.read(output .. "/more/b.adoc"))
    assert.same("${syntax: coin}", helper.read(output .. "/logo.svg"))
    assert.is_nil(helper.read(output .. "/out/a.adoc"))
  end)

  it("leaves outputs as they were when it fails", function()
    local folder <close> = support.folder()
    folder.write("in/a.adoc", "${func-prose: f}")
    folder.write("in/b.adoc", "new")
    local old = folder.write("out/a.adoc", "old")
    local input, output = folder.path .. "/in", folder.path .. "/out"
    local _, failure = prose.splice(
      helper.load "dec $f : nat",
      input,
      output,
      { renderer = { ["function"] = "{x}" } }
    )
    assert.matches("no field `x`", failure.message)
    folder.write("out/b.adoc/in-the-way", "")
    _, failure = prose.splice(helper.load "dec $f : nat", input, output)
    assert.matches("cannot write .*b.adoc", failure.message)
    assert.same("old", helper.read(old))
  end)

  it("does not overwrite its input", function()
    local folder <close> = support.folder { ["a.adoc"] = "${syntax: coin}" }
    local _, failure =
      prose.splice(helper.load "", folder.path .. "/a.adoc", folder.path .. "/./a.adoc")
    assert.matches("is the input", failure.message)
  end)
end)

describe("the commands", function()
  local INPUTS = {
    ["r.watsup"] = "var n : nat\ndec $f(nat) : nat\ndef $f(n) = n\ndec $g : nat\ndef $g = 1",
    ["in.adoc"] = "${func-prose: f h}",
  }

  it("print all prose, or that of the named definitions", function()
    local status, text = support.run("prose r.watsup", INPUTS)
    assert.same(0, status)
    contains(text, "[[f]]")
    assert.same(text:match "%[%[g%]%].*", select(2, support.run("prose r.watsup '$g'", INPUTS)))
    local failed, _, message = support.run("prose r.watsup --only h", INPUTS)
    assert.same(2, failed)
    contains(message, "error: the specification defines no `h`")
  end)

  it("splice with warnings, which --strict makes errors", function()
    local status, text, messages = support.run("splice --spec r.watsup in.adoc -o -", INPUTS)
    assert.same(0, status)
    contains(text, ". Return ``n``.")
    contains(messages, "in.adoc:1:17: warning: unknown key")
    status, text, messages = support.run("splice --strict --spec r.watsup in.adoc -o -", INPUTS)
    assert.same({ 1, "" }, { status, text })
    contains(messages, "r.watsup:4:1: error: no anchor mentions the function `g`")
  end)
end)
