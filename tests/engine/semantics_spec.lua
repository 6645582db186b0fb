-- The corners of the meta-language's semantics in which interpreters tend to disagree.

local helper = require "tests.engine.helper"
local none = require("p4spectec").none

local SPEC = [==[
syntax leaf = | ZERO | ONE
syntax tree = | leaf | NODE tree tree
syntax point = { X nat, Y nat*, NAME text }
builtin dec $sum_nat(nat*) : nat
builtin dec $missing(nat) : nat

dec $half(nat) : nat
def $half(m) = $(m / 2) -- if $(m \ 2 = 0)

dec $after_failing_condition(nat) : text
def $after_failing_condition(m) = "two" -- if $half(m) = 1
def $after_failing_condition(m) = "not two" -- if $half(m) =/= 1
def $after_failing_condition(m) = "odd" -- otherwise

dec $small_if_given(nat?) : bool
def $small_if_given(m?) = true -- (if $(m < 5))?
def $small_if_given(m?) = false -- otherwise

relation Even: |- nat hint(input %0)
rule Even: |- m -- if $(m \ 2 = 0)
dec $none_even(nat*) : bool
def $none_even(m*) = true -- (Even:/ |- m)*
def $none_even(m*) = false -- otherwise

dec $single_or_more(nat*) : text
def $single_or_more([ m ]) = "large" -- if $(m > 9)
def $single_or_more(m :: m_t*) = "small" -- if $(m <= 9)

dec $no_capture(nat, nat) : text
def $no_capture(m, k) = "equal" -- if m = k
def $no_capture(k, m) = "less" -- if $(k < m)
def $no_capture(k, m) = "greater" -- if $(k > m)

dec $five(nat?) : bool
def $five(5) = true
def $five(m?) = false -- otherwise

dec $undefined(nat) : nat
dec $power(int, nat) : int
def $power(z, m) = $(z ^ m)
dec $minus_one_plus(nat) : int
def $minus_one_plus(m) = $(-1 + m)
dec $overwrite(point, nat*) : point
def $overwrite(point, m*) = point[.Y[1 : 2] = m*][.NAME[0 : 2] = "ok"]
dec $x_of(point) : nat
def $x_of({ X m, Y eps, NAME _ }) = m

dec $apply(nat*, def $g(nat*) : nat) : nat
def $apply(m*, def $g) = $g(m*)
dec $total(nat*) : nat
def $total(m*) = $apply(m*, def $sum_nat)
dec $reach(nat) : nat
def $reach(m) = $missing(m)
def $reach(m) = 0 -- otherwise

dec $leaves(tree*) : leaf*
def $leaves(leaf*) = leaf*
dec $tagged(nat*, (nat, text)*) : text*
def $tagged(m*, (k, s_k)*) = s* -- if (m, s)* = (k, s_k)*
def $tagged(m*, _) = eps -- otherwise
dec $strict(nat*) : bool
def $strict(m*) = (true \/ m*[0] = 0)
]==]

for mode, options in pairs(helper.MODES) do
  describe("in " .. mode, function()
    local spec = helper.load(SPEC, options)

    it("a call that fails in a condition fails that clause only", function()
      assert.equal("two", spec:call("after_failing_condition", 2))
      assert.equal("not two", spec:call("after_failing_condition", 4))
      assert.equal("odd", spec:call("after_failing_condition", 3))
    end)

    it("a condition over an absent option holds", function()
      assert.is_true(spec:call("small_if_given", none))
      assert.is_false(spec:call("small_if_given", 7))
    end)

    it("an iterated negation means 'for none'", function()
      assert.is_true(spec:call("none_even", { 1, 3 }))
      assert.is_false(spec:call("none_even", { 1, 2 }))
    end)

    it("a list of one element also matches a cons", function()
      assert.equal("small", spec:call("single_or_more", { 1 }))
      assert.equal("large", spec:call("single_or_more", { 10 }))
    end)

    it("clauses may give one name to different inputs", function()
      assert.equal("equal", spec:call("no_capture", 2, 2))
      assert.equal("less", spec:call("no_capture", 1, 2))
      assert.equal("greater", spec:call("no_capture", 3, 2))
    end)

    it("a constant in an option is compared", function()
      assert.is_true(spec:call("five", 5))
      assert.is_false(spec:call("five", 6))
    end)

    it("a function without clauses fails", function()
      assert.equal("failure", select(2, spec:call("undefined", 1)).kind)
    end)

    it("there is one kind of number, and it has powers", function()
      assert.equal(1, spec:call("minus_one_plus", 2))
      assert.equal(-27, spec:call("power", -3, 3))
      assert.equal("1267650600228229401496703205376", tostring(spec:call("power", 2, 100)))
      assert.equal(-1, spec:call("power", -1, "1000000000000000000000001"))
    end)

    it("slices can be updated, and records matched", function()
      local point = { X = 7, Y = { 1, 2, 3, 4 }, NAME = "name" }
      assert.same(
        { X = 7, Y = { 1, 8, 9, 4 }, NAME = "okme" },
        spec:call("overwrite", point, { 8, 9 }):to_lua()
      )
      assert.matches(
        "length 1 cannot replace",
        helper.error_of(spec:call("overwrite", point, { 8 }))
      )
      assert.is_nil(spec:call("x_of", point))
      assert.equal(7, spec:call("x_of", { X = 7, Y = {}, NAME = "" }))
    end)

    it("a builtin can be an argument, and an unknown one is an error", function()
      assert.equal(6, spec:call("total", { 1, 2, 3 }))
      assert.matches("no builtin of this name", helper.error_of(spec:call("reach", 1)))
    end)

    it("a narrower list pattern tests every element", function()
      assert.equal("[ZERO, ONE]", tostring(spec:call("leaves", { "ZERO", "ONE" })))
      assert.is_nil(spec:call("leaves", { "ZERO", { "NODE", "ONE", "ONE" } }))
    end)

    it("a known list in an iterated pattern is compared", function()
      local pairs = { { 1, "a" }, { 2, "b" } }
      assert.same({ "a", "b" }, spec:call("tagged", { 1, 2 }, pairs):to_lua())
      assert.same({}, spec:call("tagged", { 1, 3 }, pairs):to_lua())
      assert.same({}, spec:call("tagged", { 1 }, pairs):to_lua())
    end)

    it("connectives evaluate both operands, and an error has its place", function()
      local _, failure = spec:call("strict", {})
      assert.equal("index 0 is out of range for a list of length 0", failure.message)
      assert.matches("^def %$strict", failure.text)
    end)
  end)
end

describe("overlapping rules", function()
  local OVERLAPPING = [[
syntax colour = | RED | GREEN
relation Pick: |- colour nat : text hint(input %0 %1)
rule Pick/red-zero: |- RED 0 : "first"
rule Pick/any-one: |- colour 1 : "second"
rule Pick/red: |- RED m : "third"
]]

  for _, il in ipairs { false, true } do
    it("keep their order", function()
      local spec = helper.load(OVERLAPPING, { il = il })
      assert.equal("second", spec:run("Pick", "RED", 1))
      assert.equal("third", spec:run("Pick", "RED", 2))
    end)

    it("are named, with both places, when determinism is checked", function()
      local spec = helper.load(OVERLAPPING, { il = il, det = true })
      assert.equal("third", spec:run("Pick", "RED", 2))
      local _, failure = spec:run("Pick", "RED", 1)
      assert.equal("error", failure.kind)
      assert.equal(
        "non-determinism: the rules Pick/any-one and Pick/red both apply",
        failure.message
      )
      assert.same({ 6, 7 }, { failure.line, failure.related.line })
    end)
  end
end)

describe("structuring", function()
  local spec = helper.load [[
syntax term = | YES | NO | IF term term term
relation Eval: term ~> term hint(input %0)
rulegroup Eval/cond {
  rule Eval/then: IF term_c term_t _ ~> term_t -- Eval: term_c ~> YES
  rule Eval/else: IF term _ term_e ~> term_e -- Eval: term ~> NO
}
]]

  it("merges the premises that rules share, and makes an else of the rest", function()
    assert.equal(
      [[
Eval(term):
  if term matches IF _ _ _
    let IF term_c term_t term' = term
    Eval: term_c ~> term''
    if term'' matches YES
      result term_t  ;; Eval/then
    else if term'' matches NO
      result term'  ;; Eval/else
]],
      spec:sl()
    )
  end)

  it("gives a group the pattern that covers its rules", function()
    assert.matches("Eval/cond(IF term_c term_t term", spec:sl { groups = true }, 1, true)
  end)

  it("is counted", function()
    assert.same({
      el = { rule = 2, ["if"] = 0, let = 0 },
      il = { rule = 2, ["if"] = 0, let = 0 },
      sl = { rule = 1, ["if"] = 3, let = 1 },
      elses = 1,
    }, spec:stats())
  end)
end)
