-- Depth, memory and repeated work. No test here measures time; those on repeated work would not
-- end if the work were repeated.

local helper = require "tests.engine.helper"
local support = require "tests.support"

local SPEC = [[
syntax peano = | Z | S peano
dec $peano(nat) : peano
def $peano(0) = Z
def $peano(m) = S $peano(k) -- if k = $(m - 1)
dec $equal(nat, nat) : bool
def $equal(m, k) = ($peano(m) = $peano(k))
builtin dec $distinct_<T>(T*) : bool
dec $distinct(nat, nat) : bool
def $distinct(m, k) = $distinct_<peano>([$peano(m), $peano(k)])

relation Churn: nat |- nat* : nat hint(input %0 %1)
rule Churn/done: 0 |- m* : |m*|
rule Churn/more: m |- _ :: m_t* : k
  -- if m_less = $(m - 1)
  -- Churn: m_less |- m_t* ++ [m] : k

dec $even(nat) : bool  dec $odd(nat) : bool
def $even(m) = $odd(k) -- if $(m > 0) -- if k = $(m - 1)
def $even(0) = true
def $odd(m) = $even(k) -- if k = $(m - 1)
def $odd(m) = false -- if $(m < 1)

dec $spin(nat) : nat
def $spin(m) = $spin($(m + 1))
dec $hoard(peano) : nat
def $hoard(peano) = $hoard(S peano)
dec $double(text) : text
def $double(s) = $double(s ++ s)

relation Parity: nat* |- peano : bool hint(input %0 %1)
rule Parity/zero: _ |- Z : true
rule Parity/odd: m* |- S peano : false -- Parity: 0 :: m* |- peano : true
rule Parity/even: m* |- S peano : true -- Parity: [0] ++ m* |- peano : false

dec $fib(nat) : nat
def $fib(m) = m -- if $(m < 2)
def $fib(m) = $($fib(k_1) + $fib(k_2)) -- if k_2 = $(m - 2) -- if k_1 = $(m - 1)
]]

local DEEP = 300000

for mode, options in pairs(helper.MODES) do
  describe("#large input in " .. mode, function()
    it("depth does not depend on the C stack", function()
      local spec = helper.load(SPEC, options)
      assert.is_true(spec:call("equal", DEEP, DEEP))
      assert.is_true(spec:call("distinct", DEEP, DEEP + 1))
      support.raises("nested deeper", tostring, spec:call("peano", DEEP))
    end)

    it("a tail call takes no depth, and garbage no memory", function()
      local limits = { il = options.il, det = options.det, max_depth = 3, max_memory = 1 << 20 }
      assert.equal(3, helper.load(SPEC, limits):run("Churn", 3 * DEEP, { 1, 2, 3 }))
    end)

    it("a call is a tail call also before rules that do not apply", function()
      local spec = helper.load(SPEC, { il = options.il, det = options.det, max_depth = 3 })
      assert.same({ true, false }, { spec:call("even", 1000), spec:call("even", 1001) })
    end)

    it("backtracking is not exponential", function()
      local spec = helper.load(SPEC, options)
      assert.is_true(spec:run("Parity", {}, spec:call("peano", 400)))
      assert.equal(2880067194370816120, spec:call("fib", 90))
    end)
  end)
end

describe("expressions from the host #large #unsanitized", function()
  local function resident_pages()
    collectgarbage()
    local status <close> = io.open "/proc/self/statm"
    return status and tonumber(status:read("a"):match "^%d+ (%d+)")
  end

  it("leave nothing behind", function()
    if not resident_pages() then return pending "this system has no /proc" end
    local spec, pages = helper.load(SPEC), {}
    for round = 1, 4 do
      for i = 1, 5000 do
        spec:value("(peano, text*)", ('(S Z, ["%d"])'):format(i))
      end
      pages[round] = resident_pages()
    end
    local least = math.min(pages[2] - pages[1], pages[3] - pages[2], pages[4] - pages[3])
    assert(least < 100, least)
  end)
end)

describe("a run that would not end", function()
  it("meets the limit on depth, and the specification goes on working", function()
    local spec = helper.load(SPEC, { max_depth = 500 })
    assert.matches("limit of 500 %(max_depth%)", helper.error_of(spec:call("peano", 500)))
    assert.truthy(spec:call("peano", 499))
  end)

  it("meets the limit on tail calls", function()
    local spec = helper.load(SPEC, { max_tail_calls = 1000 })
    assert.matches("max_tail_calls", helper.error_of(spec:call("spin", 0)))
  end)

  it("meets the limit on memory", function()
    local spec = helper.load(SPEC, { max_memory = 1 << 18 })
    assert.matches("max_memory", helper.error_of(spec:call("hoard", "Z")))
    collectgarbage() -- The failure's frames held the hoard.
    assert.equal(55, spec:call("fib", 10))
  end)

  it("meets the limit on size", function()
    assert.matches("longer than the limit", helper.error_of(helper.load(SPEC):call("double", "x")))
  end)

  it("can be interrupted by a hook", function()
    local spec, calls = helper.load(SPEC), 0
    local runner = coroutine.create(spec.call)
    debug.sethook(runner, function()
      calls = calls + 1
      if calls > 20 then error("stop", 0) end
    end, "c")
    assert.same({ false, "stop" }, { coroutine.resume(runner, spec, "spin", 0) })
    assert.equal(55, spec:call("fib", 10))
  end)
end)
