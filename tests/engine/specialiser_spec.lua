-- Specialised code against the interpreter: nothing but the speed may tell them apart.

local helper = require "tests.engine.helper"
local operations = require "tests.engine.generate_operations"
local p4spectec = require "p4spectec"
local support = require "tests.support"
local trees = require "tests.engine.generate"

local ROUNDS = (tonumber(os.getenv "P4SPECTEC_ROUNDS") or 1) * (helper.STRESSED and 0.25 or 1)

local function code_size(spec)
  return (spec._engine:specialised())
end

local function escapes(spec)
  return select(2, spec._engine:specialised())
end

-- All that a caller can see of a run.
local function outcome(result, failure)
  if result ~= nil then return tostring(result) end
  local lines = { failure.kind, failure.message, failure.line, failure.column, failure.position }
  lines[5] = lines[5] or "nowhere"
  for _, frame in ipairs(failure.derivation) do
    table.insert(lines, ("%s at %s:%s"):format(frame.name, frame.line, frame.position))
    for _, input in ipairs(frame.inputs) do
      table.insert(lines, tostring(input))
    end
  end
  return table.concat(lines, "\n")
end

-- The same rules, never and always specialised, with just the hints that they have.
local function both(text, options)
  local folder <close> = support.folder()
  local path, specs = folder.write("rules.watsup", helper.PRELUDE .. text), {}
  for index, when in ipairs { "never", "always" } do
    options.specialise = when
    local spec, failure = p4spectec.load(path, options)
    specs[index] = spec or error(("%s in\n%s"):format(failure, text))
  end
  return table.unpack(specs)
end

describe("random specifications", function()
  before_each(function()
    math.randomseed(15)
  end)

  it("that match trees give the same outcomes", function()
    for round = 1, 20 * ROUNDS do
      local text, names = trees.spec()
      local options = { det = round % 2 == 0, il = round % 3 == 0 }
      local plain = helper.load(text, options)
      options.specialise = "always"
      local specialised = helper.load(text, options)
      for _ = 1, 100 do
        local name, left, right = names[math.random(#names)], trees.tree(), trees.tree()
        local function run(spec)
          return outcome(spec:call(name, spec:value("tree", left), spec:value("tree", right)))
        end
        assert.equal(run(plain), run(specialised), text)
      end
      assert.is_true(code_size(specialised) > 0)
    end
  end)

  it("that compute give the same results, positions, errors and effects", function()
    local seen, effects = { value = 0, failure = 0, error = 0 }, {}
    local function ask(number)
      table.insert(effects, tostring(number))
      if number == 3 then error("three", 0) end
      return number ~= 2 and 1 or nil
    end
    local function run(spec, name, ...)
      effects = {}
      local result, failure = spec:call(name, ...)
      local kind = result and "value" or failure.kind
      seen[kind] = seen[kind] + 1
      local position = result and result.M:position()
      return ("%s at %s after %s"):format(
        outcome(result, failure),
        position,
        table.concat(effects, " ")
      )
    end
    local function show_debug(_, line)
      table.insert(effects, (line:gsub("^.-watsup", "")))
    end
    local stderr = io.stderr
    finally(function()
      rawset(io, "stderr", stderr)
    end)
    rawset(io, "stderr", { write = show_debug })
    for round = 1, 40 * ROUNDS do
      local text, names = operations.spec()
      local plain, specialised = both(text, { det = round % 5 == 0, il = round % 3 == 0 })
      plain:extern("ask", ask)
      specialised:extern("ask", ask)
      for _ = 1, 100 do
        local name, state, number = names[#names]:sub(2), operations.inputs()
        assert.equal(run(plain, name, state, number), run(specialised, name, state, number), text)
      end
      assert.is_true(code_size(specialised) > 0)
    end
    for kind, count in pairs(seen) do
      assert(count > 100 * ROUNDS, ("%d of the kind %s"):format(count, kind))
    end
  end)
end)

local MACHINE = [[
syntax code hint(static) = | ADD nat | THEN code code | TIMES nat code | ASK | DIVE | SPIN
extern dec $ask(nat) : nat
dec $dive(nat) : nat  def $dive(0) = 0  def $dive(m) = $($dive(k) + 1) -- if k = $(m - 1)
dec $spin(nat) : nat  def $spin(0) = 0  def $spin(m) = $spin(k) -- if k = $(m - 1)
dec $do(code, nat) : nat
def $do(ADD k, m) = $(m + k)
def $do(THEN code_1 code_2, m) = $do(code_2, $do(code_1, m))
def $do(TIMES 0 code, m) = m
def $do(TIMES k code, m) = $do(TIMES k' code, $do(code, m)) -- if k' = $(k - 1)
def $do(ASK, m) = $($ask(m) + 0)
def $do(DIVE, m) = $dive(m)
def $do(SPIN, m) = $spin(m)
dec $run(code, nat) : nat hint(specialise)
def $run(code, m) = $($do(code, m) + 0)
]]

describe("a specialised interpreter", function()
  it("begins only once it is hot, and then stays in its own code", function()
    local spec = helper.load(MACHINE)
    local code = spec:value("code", "THEN (ADD 1) (TIMES 3 (ADD 2))")
    local function run(times)
      for number = 1, times do
        assert.equal(number + 7, spec:call("run", code, number))
      end
    end
    run(100)
    assert.equal(0, code_size(spec))
    run(100)
    local size, escaped = code_size(spec), escapes(spec)
    -- Five additions, their constants, one guard and the return.
    assert.is_true(size > 0 and size < 60)
    run(100)
    assert.same({ size, escaped }, { code_size(spec), escapes(spec) })
  end)

  it("is not specialised when it is told not to be, or is measured", function()
    for name, value in pairs { specialise = "never", coverage = true, profile = true } do
      local spec = helper.load(MACHINE, { [name] = value })
      for _ = 1, 200 do
        spec:call("run", { "ADD _", 1 }, 1)
      end
      assert.equal(0, code_size(spec))
    end
    support.raises("never, hot or always", helper.load, MACHINE, { specialise = "often" })
  end)

  it("meets the limits on calls exactly where the interpreter does", function()
    local plain, specialised = both(MACHINE, { max_depth = 400, max_tail_calls = 1500 })
    for shape, limit in pairs { DIVE = 400, SPIN = 1500 } do
      local kinds = {}
      for number = limit - 6, limit + 2 do
        local code = { "THEN _ _", { shape }, { "ADD _", 0 } }
        local expected = outcome(plain:call("run", code, number))
        assert.equal(expected, outcome(specialised:call("run", code, number)))
        kinds[expected:find "limit" and "stopped" or "ended"] = true
      end
      assert.same({ stopped = true, ended = true }, kinds)
    end
    assert.is_true(code_size(specialised) > 0)
  end)

  it("can be entered again from an extern, which may also drop its code", function()
    local _, spec = both(MACHINE, {})
    local code = spec:value("code", "THEN ASK (ADD 1)")
    spec:extern("ask", function(number)
      if number > 0 then return spec:call("run", code, number - 1) end
      collectgarbage()
      return 0
    end)
    for depth = 0, 5 do
      local owner = spec._engine:specialiser()
      spec._engine:use(owner)
      owner = nil -- luacheck: ignore
      assert.equal(depth + 1, spec:call("run", code, depth))
    end
  end)

  it("gives each result a position of its own when a guard fails", function()
    local _, spec = both(
      [[
syntax source = SOURCE
syntax mark hint(located) = MARK nat
dec $mark(source, nat) : mark  def $mark(source, m) = MARK m
dec $one(source) : mark hint(specialise)  def $one(source) = $mark(source, 1)
]],
      {}
    )
    local marks = {}
    for at = 1, 20 do
      marks[at] = spec:call("one", { "SOURCE", at = at })
    end
    for at, mark in ipairs(marks) do
      assert.equal(at, mark:position())
    end
  end)

  it("stops growing, and goes on giving the right results #large", function()
    local _, spec = both(MACHINE, {})
    local sizes = {}
    for program = 1, 60 do
      local code =
        spec:value("code", { "TIMES _ _", 900, { "TIMES _ _", 9, { "ADD _", program } } })
      for number = 1, 20 do
        assert.equal(number + 8100 * program, spec:call("run", code, number))
      end
      sizes[program] = code_size(spec)
    end
    assert.is_true(sizes[60] > sizes[1] and sizes[60] <= 1 << 20)
    assert.equal(sizes[55], sizes[60])
  end)
end)
