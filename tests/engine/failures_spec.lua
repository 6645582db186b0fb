local helper = require "tests.engine.helper"

local SPEC = [[
syntax term = | LIT nat | FLAG bool | PLUS term term | SUM term*
syntax ty = | NUM | BOOL
syntax code hint(located) = | PUSH nat | SEQ code code
relation Type: |- term : ty hint(input %0) hint(error "cannot type" %0#"!")
rule Type/lit: |- LIT _ : NUM
rule Type/flag: |- FLAG _ : BOOL
rule Type/flags: |- PLUS term_l term_r : BOOL
  -- if term_l = FLAG true
rule Type/plus: |- PLUS term_l term_r : NUM
  -- Type: |- term_l : ty_l
  -- Type: |- term_r : ty_r
  -- if ty_l = ty_r
rule Type/sum: |- SUM term* : NUM
  -- (Type: |- term : NUM)*
dec $compile(nat, term) : code
def $compile(_, LIT m) = PUSH m
def $compile(m, PLUS term_l term_r) = SEQ $compile(m, term_l) $compile(m, term_r)
extern dec $next : nat
relation Lucky: |- nat hint(input %0)
rule Lucky: |- m -- if m = $next
]]

describe("a failure", function()
  local spec = helper.load(SPEC)
  local bad = { "PLUS", { "LIT", 1 }, { "FLAG", true }, at = 20 }

  it("follows the rule that got furthest, down to its premise", function()
    local _, failure = spec:run("Type", { "PLUS", { "LIT", 2 }, bad, at = 10 })
    local outer, inner = table.unpack(failure.derivation)
    assert.same({ "Type/plus", 2, 10 }, { outer.rule, outer.premise_index, outer.position })
    assert.same({ "if ty_l = ty_r", 14 }, { inner.premise, inner.line })
    assert.equal("BOOL", tostring(inner.variables.ty_r))
    assert.same({ "failure", 20 }, { failure.kind, failure.position })
    assert.matches(
      ":14:%d+: error: Type fails: the premise `if ty_l = ty_r` of Type/plus",
      tostring(failure)
    )
  end)

  it("knows the element on which an iterated premise failed", function()
    local _, failure = spec:run("Type", { "SUM", { { "LIT", 1 }, { "FLAG", false } } })
    assert.equal("FLAG false", tostring(failure.derivation[1].variables.term))
  end)

  it("shows the inputs that no clause takes", function()
    local _, failure = spec:call("compile", 0, { "PLUS", { "LIT", 1 }, { "FLAG", true } })
    assert.equal("$compile fails: no clause of $compile applies to (0, FLAG true)", failure.message)
  end)

  it("is not explained by repeating an effect", function()
    local calls = 0
    spec:extern("next", function()
      calls = calls + 1
      return calls
    end)
    local _, failure = spec:run("Lucky", 2)
    assert.equal("no rule of Lucky applies to (2)", failure.message)
    assert.equal(1, calls)
  end)

  it("can be worded by a hint", function()
    assert.same({ input = true, error = true }, spec:_hints "Type")
    assert.equal("cannot type x!", spec:_hint_text("Type", "error", { "x" }))
  end)

  it("finds positions on results of a located type", function()
    local code = spec:call("compile", 0, { "PLUS", { "LIT", 1, at = 5 }, { "LIT", 1 }, at = 4 })
    assert.same({ 4, 5 }, { code:position(), code[1]:position(), code[2]:position() })
  end)

  it("of loading is returned too", function()
    local nothing, failure = helper.try_load "dec $f : nat\ndef $f = true"
    assert.same({ nil, "error", 4 }, { nothing, failure.kind, failure.line })
  end)
end)

describe("measuring", function()
  local term = { "PLUS", { "LIT", 1 }, { "LIT", 2 } }

  it("counts the rules that fire, and the premises that hold and fail", function()
    local spec = helper.load(SPEC, { coverage = true })
    assert(spec:run("Type", term))
    local lit, flag, flags, plus = table.unpack(spec:coverage())
    assert.same(
      { "Type/lit", 7, 2, 0, 1 },
      { lit.name, lit.line, lit.fired, flag.fired, plus.fired }
    )
    assert.same({ 0, 1 }, { flags.premises[1].held, flags.premises[1].failed })
    assert.equal(6, #spec:_take_coverage())
    assert.same({}, spec:_take_coverage())
  end)

  it("counts calls and failures", function()
    local spec = helper.load(SPEC, { profile = true })
    assert.is_nil(spec:run("Type", { "SUM", { term, { "FLAG", true } } }))
    local row = spec:profile()[1]
    assert.same({ "Type", 5, 1, 0 }, { row.name, row.calls, row.failures, row.memo_hits })
  end)
end)
