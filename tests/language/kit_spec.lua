local campaign = require "p4spectec.campaign"
local cjson = require "cjson"
local language = require "p4spectec.language"
local lpeg = require "lpeg"
local p4spectec = require "p4spectec"
local support = require "tests.support"

local contains, raises = support.contains, support.raises

local WHILE = '--spec "$ROOT/examples/while" '

describe("examples/while", function()
  it("passes its own campaign, which fires every rule", function()
    for _, mode in ipairs { "", "--det ", "--coverage " } do
      local status, stdout = support.run("test " .. mode .. WHILE .. '"$ROOT/examples/while"')
      assert.equal(0, status, stdout)
      assert.matches("\naccept +[1-9].-\nreject +[1-9].-\nrun +[1-9]", stdout)
      if mode == "--coverage " then assert.matches("that fired:[^\n]*100", stdout) end
    end
  end)

  it("is rejected in the words of its rules, on the program's line", function()
    local files = { ["a.while"] = "int n = 3;\nprint 1 + (n < 2);\n" }
    local status, _, stderr = support.run("check --explain " .. WHILE .. "a.while", files)
    assert.equal(1, status)
    assert.matches("^a.while:2:11: error: `%(n < 2 ?%)` has type bool, not int\n", stderr)
    assert.matches("\n  Stmt_ok/print  on a.while:2:1\n", stderr)
    local _, stdout = support.run("check --json " .. WHILE .. "a.while", files)
    local found = cjson.decode(stdout).diagnostics[1]
    assert.same({ 2, 11, "Expr_ok/operation" }, { found.line, found.column, found.rule })
  end)

  it("fails at run time on the program's line", function()
    local files = { ["a.while"] = "int n = 0;\nprint 7 / n;\n" }
    local status, stdout, stderr = support.run("run " .. WHILE .. "a.while", files)
    assert.same({ 1, "" }, { status, stdout })
    assert.matches("^a.while:2:7: error: `7 / 0` has no value\n", stderr)
  end)

  it("fails a test at the line of its output that differs, and says how to repeat it", function()
    local folder <close> =
      support.folder { ["a.while"] = "print 1;", ["a.out"] = "2\r\n", ["lost.out"] = "" }
    local status, stdout = folder.sh("p4spectec test " .. WHILE .. ".")
    assert.equal(1, status)
    contains(stdout, "FAIL a.out: failed\n  a.out:1:1: error: the program printed `1`\n")
    contains(stdout, "SKIP lost.out: it has no program")
    assert.equal("1\n", (select(2, folder.sh(stdout:match "repeat: ([^\n]*)"))))
  end)

  it("does not mind white space at the end of a line of output", function()
    local files = { ["a.while"] = "print 1;", ["a.out"] = "1 \t\n \n" }
    assert.equal(0, (support.run("test " .. WHILE .. "a.out", files)))
  end)

  it("takes generated programs in a campaign", function()
    local tests = { { source = "print 1;" }, { source = "print x;", expect = "fail" } }
    local report = assert(campaign.run(tests, { options = { spec = "examples/while" }, jobs = 1 }))
    assert.equal(2, report.counts.pass)
  end)

  it("refuses what is for P4 alone", function()
    local files = { ["a.while"] = "", ["a.stf"] = "", ["a.p4"] = "" }
    for arguments, message in pairs {
      ["check -I . " .. WHILE .. "a.while"] = "the option `include` is not for this language",
      ["test --seed 1 " .. WHILE .. "a.while"] = "the option `seed` is not for this language",
      ["test " .. WHILE .. "a.p4"] = "a.p4 is not a folder, a .while file or an .out file",
      ["sim " .. WHILE .. "a.while a.stf"] = "only P4 has a switch",
      ["run a.p4"] = "a P4 program is run by `sim`",
      ['check --spec "$ROOT/examples/lambda" a.while'] = "has no language.lua",
    } do
      local status, _, stderr = support.run(arguments, files)
      assert.equal(2, status, arguments)
      contains(stderr, message)
    end
  end)
end)

local SUMS = [[
syntax term = | NUM nat | ADD term term
extern dec $small(nat) : bool
relation Small: |- term
  hint(input %0)
  hint(error %0 "is too large")
rule Small/number: |- NUM nat
  -- if $small(nat)
rule Small/sum: |- ADD term_l term_r
  -- Small: |- term_l
  -- Small: |- term_r

relation Sum: nat |- term : nat
  hint(input %0 %1)
rule Sum/number: nat_0 |- NUM nat : $(nat_0 + nat)
rule Sum/sum: nat_0 |- ADD term_l term_r : nat_2
  -- Sum: nat_0 |- term_l : nat_1
  -- Sum: nat_1 |- term_r : nat_2
]]

describe("a language", function()
  local number = lpeg.Cp()
    * lpeg.C(lpeg.R "09" ^ 1)
    / function(at, digits)
      return { "NUM", digits, at = at }
    end
  local sum = lpeg.Cf(number * ("+" * number) ^ 0, function(left, right)
    return { "ADD", left, right, at = left.at }
  end)

  local function check(text, changes)
    local definition = { extensions = { "sum" }, start = "term", parser = sum, check = "Small" }
    definition.externs = {
      small = {
        function(n)
          return n < 10
        end,
        pure = true,
      },
    }
    for field, value in pairs(changes or {}) do
      definition[field] = value
    end
    local folder <close> = support.folder { ["sums.watsup"] = SUMS, ["a.sum"] = text }
    local options = { spec = folder.path, language = language.define(definition) }
    return p4spectec.check(folder.path .. "/a.sum", options)
  end

  it("may have its own parser, externs, and a function that runs it", function()
    local function run(spec, tree, ir)
      assert.equal(tree, ir)
      return spec:run("Sum", 100, tree)
    end
    assert.equal(106, assert(check("1+2+3", { run = run })):run())
    local _, failure = check "1+22+3"
    assert.same(
      { "failure", 3, "num 22 is too large" },
      { failure.kind, failure.column, failure.message }
    )
    _, failure = check "1+2-3"
    assert.same({ "failure", 4, "syntax error" }, { failure.kind, failure.column, failure.message })
  end)

  it("locates a failure after an extern with effects, which does not run again", function()
    local seen = {}
    local function small(n)
      table.insert(seen, n)
      return n < 10
    end
    local _, failure = check("1+22+3", { externs = { small = small } })
    assert.same({ 3, "num 22 is too large", { 1, 22 } }, { failure.column, failure.message, seen })
    local function run(spec)
      return spec:run("Small", { "NUM", 33 })
    end
    local program = assert(check("1", { externs = { small = small }, run = run }))
    for _ = 1, 2 do
      assert.equal("num 33 is too large", select(2, program:run()).message)
    end
    assert.same({ 1, 22, 1, 33, 33 }, seen)
  end)

  it("does not explain a failure by answers that an extern did not give", function()
    local calls = 0
    local function small()
      calls = calls + 1
      return calls == 1
    end
    local _, failure = check("1+1", { externs = { small = small } })
    assert.same({ "failure", 1, 2 }, { failure.kind, #failure.derivation, calls })
  end)

  it("gets no verdict, and no traceback, from a faulty definition", function()
    local function broken()
      error "out of order"
    end
    for message, changes in pairs {
      ["the relation `Large`, which the spec does not have"] = { check = "Large" },
      ["whose only input is the program, and `Sum` is none"] = { run = "Sum" },
      ["the language's parser failed: out of order"] = { parser = broken },
      ["the language's parser failed: "] = { parser = lpeg.Cc { "MUL" } * 1 },
      ["it captured nothing"] = { parser = lpeg.P(1) },
      ["out of order"] = { check = broken },
      ["it gave no result"] = { check = function() end },
      ["has no implementation"] = { externs = {} },
      ["$large"] = { externs = { large = broken } },
    } do
      local _, failure = check("1", changes)
      assert.equal("error", failure.kind, message)
      contains(failure, message)
    end
    contains(select(2, assert(check "1"):run()), "this language has no `run`")
  end)

  it("is refused at once if its fields are wrong", function()
    for message, changes in pairs {
      ["has no field `begin`"] = { begin = "term" },
      ['not ".sum"'] = { extensions = { ".sum" } },
      ["`parser` must be an LPeg pattern or a function"] = { parser = "sum" },
      ["`tokens` has no use beside your own `parser`"] = { tokens = {} },
      ["the extern `small` must be a function"] = { externs = { small = 1 } },
    } do
      raises(message, check, "1", changes)
    end
  end)

  local WORDS = {
    ["words.watsup"] = [[
      syntax word = `WORD text
      syntax words = word*
      relation Same: |- word : word hint(input %0) hint(error %0 "is taboo")
      rule Same: |- word : word -- if word =/= `WORD "ö"
    ]],
    ["language.lua"] = [[
      local lpeg = require "lpeg"
      local function first(spec, words) return spec:run("Same", assert(words[1])) end
      return { extensions = { "w" }, start = "words", check = first, run = first,
        tokens = { WORD = (1 - lpeg.S " \n") ^ 1 } }
    ]],
    ["a.w"] = "née",
    ["reject/b.w"] = "ö",
  }

  it("prints characters outside ASCII as they are", function()
    assert.same({ 0, "née\n", "" }, { support.run("run --spec . a.w", WORDS) })
    assert.equal(0, (support.run("parse --roundtrip --spec . a.w", WORDS)))
    contains(select(3, support.run("check --spec . reject/b.w", WORDS)), "error: ö is taboo")
  end)

  it("has a campaign, though its `check` cannot take an empty program", function()
    assert.equal(0, (support.run("test --spec . .", WORDS)))
  end)

  it("is told the line of a mistake in its file", function()
    local status, _, stderr = support.run("check --language sums/own.lua a.sum", {
      ["sums/sums.watsup"] = SUMS,
      ["sums/own.lua"] = 'local kit = require "p4spectec.language"\nlocal sums = kit.define {}',
    })
    assert.equal(2, status)
    assert.matches("^sums/own.lua:2:1: error: a language's `extensions` must be", stderr)
  end)
end)

describe("eval", function()
  it("words a failure by its hint, and explains it", function()
    local status, _, stderr =
      support.run("eval --explain " .. WHILE .. [[Expr_ok '`{ eps }' '`! (`NAME "x")']])
    assert.equal(1, status)
    assert.matches(
      "error: `x` is not declared\n.*\n  Expr_ok/not\n.*\n  Expr_ok/variable\n",
      stderr
    )
  end)
end)

describe("doc", function()
  it("builds the skeleton of a spec that has one", function()
    local folder <close> = support.folder()
    assert.equal(0, (folder.sh("p4spectec doc --strict -o site " .. WHILE)))
    contains(folder.read "site/index.html", "<title>The While Language</title>")
  end)

  it(
    "writes one for any other, in the order of the spec, with its comments as plain text",
    function()
      local folder <close> = support.folder {
        ["small_sums/1-terms/1-rules.watsup"] = ";; = A *sum* is ${syntax: term}\n;; [or <b>].\n\n"
          .. SUMS,
        ["small_sums/2-more.watsup"] = ";; One more.\ndec $one : nat\n;; Not this.\ndef $one = 1\n",
      }
      assert.same(
        { 0, "site/index.html\n", "" },
        { folder.sh "p4spectec doc --strict -o site --spec small_sums" }
      )
      local page = folder.read "site/index.html"
      assert.matches("<title>Small sums</title>.*Terms</h2>.*Rules</h3>.*More</h2>.*One more", page)
      contains(page, "= A *sum* is ${syntax: term} [or &lt;b&gt;].")
      assert.is_nil(folder.read("site/skeleton/index.adoc"):find "Not this")
    end
  )
end)
