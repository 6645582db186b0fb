local catalog = require "p4spectec.prose.catalog"
local helper = require "tests.prose.helper"
local support = require "tests.support"

local RULES = [[
syntax wording hint(informative) = text
dec $lenient(nat) : bool
  hint(reads_as false)
def $lenient(n) = n = 7
dec $logged(money, text) : money
  hint(reads_as %0)
def $logged(money, t) = money
dec $choose<X>(bool, X, X) : X
def $choose<X>(true, X_1, X_2) = X_1
def $choose<X>(false, X_1, X_2) = X_2
relation Audit: |- money
  hint(reads_as true)
rule Audit: |- money
relation Worth: nat |- money FOR wording ~> nat
  hint(input %0 %1 %2)
  hint(prose_in "counting" %1 "at" %0)
  hint(prose_out "the sum" %3)
rule Worth/note: n |- (NOTE n_face) FOR wording ~> $choose<nat>($lenient(n), 99, n_face)
  -- if $lenient(n) \/ n_face =/= 0
  -- if $lenient(n) => n =/= 55
rule Worth/coin: n |- coin FOR wording ~> 0
  -- if n = 1 /\ $lenient(n)
dec $total(nat) : nat
def $total(n) = n_sum
  -- Audit: |- DIME
  -- Worth: n |- $logged(NOTE n, "log") FOR "the total" ~> n_sum
]]

describe("the normative reading", function()
  it("has no call, condition, rule or input that serves only the tool", function()
    local text = helper.splice(RULES, "${algorithms: Worth/note total}", { renderer = "plain" })
    local shown = text:gsub("\nrulegroup .-\n\n", "\n"):gsub("\ndef .*", "")
    for _, word in ipairs { "lenient", "logged", "Audit", "choose", "99", "55", "FOR" } do
      assert.not_matches(word, shown)
    end
    support.contains(shown, "the sum n_face")
    support.contains(shown, "counting NOTE n at n")
    support.contains(text, "-- if $lenient(n) => n =/= 55")
  end)

  it("is a specification that runs", function()
    local spec = catalog.of(helper.load(RULES)):normative().spec
    assert.same(3, spec:call("total", 3))
    assert.is_nil((spec:call("total", 0)))
    assert.same(99, helper.load(RULES):call("total", 7))
    assert.same(7, spec:call("total", 7))
  end)

  it("leaves the rest to the anchor `informative`", function()
    local _, warnings = helper.splice(RULES, "${algorithms: lenient Worth/coin}")
    assert.same("`lenient` is not normative: try informative", warnings[1].message)
    assert.same("`Worth/coin` is not normative: try informative", warnings[2].message)
    support.contains(helper.splice(RULES, "${informative: Worth/coin}"), "xref:lenient")
  end)

  it("is refused at the call if a hint makes it ill-typed", function()
    local _, failure =
      helper.splice(RULES:gsub("reads_as %%0", "reads_as %%1"), "${algorithms: total}")
    assert.matches("^after the hints", failure.message)
    assert.matches("%$logged%(NOTE", failure.text)
  end)
end)
