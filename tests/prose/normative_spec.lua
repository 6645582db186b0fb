local catalog = require "p4spectec.prose.catalog"
local examples = require "p4spectec.p4.examples"
local helper = require "tests.prose.helper"
local lfs = require "lfs"
local p4spectec = require "p4spectec"
local read_cases = require "tests.typing.read_cases"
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
  -- if money = $logged(NOTE n, "first")
  -- if money_again = $logged(money, "second")
  -- Worth: n |- money_again FOR "the total" ~> n_sum
]]

describe("the normative reading", function()
  it("has no call, condition, rule or input that serves only the tool", function()
    local text = helper.splice(RULES, "${algorithms: Worth/note total}", { renderer = "plain" })
    local shown = text:gsub("\nrulegroup .-\n\n", "\n"):gsub("\ndef .*", "")
    for _, word in ipairs { "lenient", "logged", "Audit", "choose", "99", "55", "FOR", "again" } do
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

  it("keeps a call whose clause may not match, and a row that is only wording", function()
    local spec = catalog
      .of(helper.load(RULES .. [[
dec $narrow(bool, money) : nat
def $narrow(false, coin) = 1
def $narrow(b, money) = 2
  -- otherwise
relation Says: nat |- FOR wording
rule Says: n |- FOR wording
dec $g(money) : nat
def $g(money) = $narrow($lenient(0), money)
  -- Says: 0 |- FOR "it"
]]))
      :normative().spec
    assert.same(2, spec:call("g", { "NOTE _", 5 }))
  end)

  local PURSE = [[
syntax purse = { CASH nat, LOG text* hint(informative) }
syntax loss = | SPENT | AUDITED hint(informative)
dec $noted(purse, nat) : (purse, nat)
  hint(reads_as (%0, %1))
def $noted(purse, n) = (purse[.LOG = "x" :: purse.LOG], n)
dec $fill(nat) : purse
def $fill(n) = purse_noted[.CASH = n_noted][.LOG = eps]
  -- if purse = { CASH 0, LOG "new" }
  -- if (purse_noted, n_noted) = $noted(purse, n)
]]

  it("has no field or case that serves only the tool", function()
    local text = helper.splice(PURSE, "${syntax: purse loss} ${algorithms: fill}")
    local shown = text:gsub("def %$fill.*", "")
    assert.not_matches("LOG", shown)
    assert.not_matches("AUDITED", shown)
    assert.not_matches("noted", shown)
    assert.matches("CASH.*SPENT.*CASH", shown)
  end)

  it("is refused if a rule depends on such a field", function()
    local rules = PURSE .. "dec $size(purse) : nat\ndef $size(purse) = |purse.LOG|"
    assert.matches(
      "^after the hints.*LOG",
      select(2, helper.splice(rules, "${syntax: loss}")).message
    )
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

describe("the normative reading of P4", function()
  local written = assert(p4spectec.load())
  local read = helper.runnable_reading(written)

  local function files_in(folder, extension)
    local paths = {}
    for name in lfs.dir(folder) do
      paths[#paths + 1] = name:find(extension) and folder .. "/" .. name or nil
    end
    return ipairs(paths)
  end

  it("gives the verdict and the IR that the rules give with no departure on", function()
    local folder <close> = support.folder()
    local none, count, skipped = {}, 0, 0
    for index, departure in ipairs(require("p4spectec.p4").departures(written)) do
      none[index] = "no-" .. departure.name
    end
    local function outcome(path, spec)
      local program, failure = p4spectec.check(path, { spec = spec, departures = none })
      return program and tostring(program.ir) or failure.kind == "failure" and failure.line
    end
    for _, file in files_in("tests/typing/standard", "%.cases$") do
      local cases = read_cases(file)
      for index = 1, #cases, 3 do -- A third of them, to save time.
        local case = cases[index]
        local path = folder.write("main.p4", "#include <core.p4>\n" .. case.source)
        -- The reading has no limits, so it may run into those of the engine, and give no verdict.
        local given = case.sign ~= "~" and outcome(path, read)
        if given then
          assert.same(outcome(path, written), given, case.text)
          count = count + 1
        else
          skipped = skipped + 1
        end
      end
    end
    assert.is_true(count > 20 * skipped and count > 100)
  end)

  it("computes the results of the document's examples", function()
    local check, count = examples.checker(read), 0
    for _, file in files_in("spec/document", "%.adoc$") do
      for code in helper.read(file):gmatch "%[source,p4%]\n%-%-%-%-\n(.-\n)%-%-%-%-" do
        assert.same({}, select(2, check(code)), code)
        count = count + 1
      end
    end
    assert.is_true(count >= 150)
  end)
end)
