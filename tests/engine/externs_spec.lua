local helper = require "tests.engine.helper"

local SPEC = [[
extern syntax log
extern dec $lookup(text) : nat
extern dec $cast<T>(text) : T
extern relation Note: log |- text : log nat hint(input %0 %1)
extern relation Allowed: |- text hint(input %0)

dec $lookup_or_zero(text) : nat
def $lookup_or_zero(s) = $lookup(s)
def $lookup_or_zero(s) = 0 -- otherwise
dec $forbidden(text) : bool
def $forbidden(s) = true -- Allowed:/ |- s
def $forbidden(s) = false -- Allowed: |- s
dec $numbers(text) : nat*
def $numbers(s) = $cast<nat*>(s)
dec $any<T>(text) : T
def $any<T>(s) = $cast<T>(s)

relation Twice: log |- text : log hint(input %0 %1)
rule Twice/short: log |- s : log' -- Note: log |- s ++ "?" : log' m -- if $(m < 1)
rule Twice/long: log |- s : log' -- Note: log |- s : log' m -- if $(m >= 1)

dec $keep(nat*, text) : nat
def $keep(m*, s) = $($lookup(s) + $(m_d*[0])) -- if (m_d = $(m + 1))*
dec $upto(nat) : nat*
def $upto(0) = eps
def $upto(m) = m :: $upto(k) -- if k = $(m - 1)
]]

for mode, options in pairs(helper.MODES) do
  describe("an extern in " .. mode, function()
    local spec
    before_each(function()
      spec = helper.load(SPEC, options)
    end)

    it("is an error until it is implemented", function()
      local _, failure = spec:call("lookup_or_zero", "x")
      assert.equal("the extern $lookup has no implementation", failure.message)
      assert.matches("^def %$lookup_or_zero", failure.text)
    end)

    it("fails recoverably by returning nothing", function()
      spec:extern("lookup", function(name)
        return ({ one = 1 })[name]
      end)
      spec:extern("Allowed", function(name)
        return name == "root"
      end)
      assert.same(
        { 1, 0 },
        { spec:call("lookup_or_zero", "one"), spec:call("lookup_or_zero", "two") }
      )
      assert.same(
        { false, true },
        { spec:call("forbidden", "root"), spec:call("forbidden", "guest") }
      )
    end)

    it("has its state in a value, which backtracking undoes", function()
      spec:extern("Note", function(log, word)
        local words = log:unwrap()
        table.insert(words, word)
        return words, #words
      end, { pure = true })
      assert.same({ "a", "b" }, spec:run("Twice", spec:run("Twice", {}, "a"), "b"):unwrap())
    end)

    it("ends the run with the error that it raises", function()
      local cause = setmetatable({}, { __tostring = error })
      spec:extern("lookup", function()
        error(cause)
      end)
      local _, failure = spec:call("lookup_or_zero", "x")
      assert.same({ "error", "$lookup" }, { failure.kind, failure.derivation[2].name })
      assert.equal(cause, failure.cause)
      assert.equal(3, #spec:call("upto", 3))
    end)

    it("has its outputs checked, at the types of the call", function()
      spec:extern("cast", function(text)
        return { #text, text == "bad" and "x" or 0 }
      end)
      assert.same({ 2, 0 }, spec:call("numbers", "ok"):to_lua())
      assert.equal(
        'output 1 of $cast, at [2]: expected nat, got "x"',
        helper.error_of(spec:call("numbers", "bad"))
      )
      assert.matches("type parameter", helper.error_of(spec:call("any<nat*>", "ok")))
    end)

    it("may call back, also from a coroutine and through collections", function()
      spec:extern("lookup", function()
        return coroutine.wrap(function()
          return #spec:call("upto", helper.STRESSED and 500 or 50000)
        end)()
      end)
      assert.equal((helper.STRESSED and 500 or 50000) + 8, spec:call("keep", { 7 }, ""))
    end)

    it("may neither yield nor call back for ever", function()
      spec:extern("lookup", coroutine.yield)
      assert.matches("yield", helper.error_of(coroutine.wrap(spec.call)(spec, "lookup", "")))
      spec:extern("lookup", function(text)
        return assert(spec:call("lookup", text))
      end)
      assert.matches("in the extern", helper.error_of(spec:call("lookup", "")))
    end)
  end)
end
