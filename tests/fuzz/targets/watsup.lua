-- Loads rules, prints them in every form, and runs them in all four modes, which must agree.

local engine = require "tests.engine.helper"
local generate = require "tests.engine.generate"
local internals = require("p4spectec.spec").internals
local judge = require "tests.fuzz.judge"
local p4spectec = require "p4spectec"
local seeds = require "tests.fuzz.seeds"

local target = { seeds = {} }

target.words = seeds.words [[
  syntax var dec def relation rule rulegroup builtin extern tbl hint(input~~%0) hint(print~~%)
  eps nat int bool text true false _ * ? ** ?* *? :: ++ = =/= <- -> ~> => <=> /\ \/ ~ |- : , | .
  [0] [0:1] --~~if --~~otherwise --~~debug --~~(if~~true)* `{ `( `[ ) } ] <nat> <T> "a" "" + - /
  \ ^ < <= <: m k z s q m* k* m? m** $(m+1) $(-1) $(2^64) |m*| [] [m] (m,k) %0 %% # ;;
]]

local DECLARATIONS = "var n : nat " .. engine.PRELUDE
for _, area in ipairs { "engine", "meta", "prose" } do
  for _, path in ipairs(seeds.paths("tests/" .. area, "%.lua$")) do
    local texts =
      seeds.literals("tests/" .. area, path:match "[^/]*$", "%f[%w][dr][eu][cfl]e? [$%u]")
    seeds.add(target.seeds, texts, DECLARATIONS)
    -- The first text of a test file tends to declare what the others use.
    if texts[1] then
      seeds.add(target.seeds, { table.unpack(texts, 2) }, DECLARATIONS .. texts[1])
    end
  end
end
local PRELUDE = table.concat(seeds.files("spec/0-prelude", "%.watsup$"))
for seed = 1, 10 do
  seeds.add(target.seeds, { PRELUDE })
  math.randomseed(seed)
  seeds.add(target.seeds, { engine.PRELUDE .. generate.spec() })
  seeds.add(target.seeds, { table.concat(seeds.files("examples/lambda", "%.watsup$")) })
end

local LIMITS = { max_depth = 2000, max_tail_calls = 20000, max_memory = 32 << 20 }
local MODES = { { det = true, il = true }, { det = true }, { il = true }, {} }
local MOST_CALLS = 40

local function load(path, mode)
  local options = { coverage = mode.il and math.random(4) == 1 or nil }
  for _, part in ipairs { LIMITS, mode } do
    for name, value in pairs(part) do
      options[name] = value
    end
  end
  return p4spectec.load(path, options)
end

local EXPRESSIONS = seeds.words [=[
  0 1 2 5 64 $(-3) $(2^70) true false "" "a" "hello" eps [1] [3,1,2] [0,0] ["a","b"]
  [[1],[],[2,3]] (1,2) (1,"a") `{eps} `{[1,2]} `{[1`:2]} {X~~1,Y~~[2],NAME~~"p"}
]=]

---The expressions above, and what look like cases in the text, with small arguments.
local function candidates(text)
  local found, atoms = table.move(EXPRESSIONS, 1, #EXPRESSIONS, 1, {}), {}
  for atom in text:gmatch "%f[%w_$]%u[%u_]*%f[^%w_]" do
    if not atoms[atom] and #atoms < 20 then
      atoms[atom], atoms[#atoms + 1] = true, atom
    end
  end
  for _, atom in ipairs(atoms) do
    local one, other = atoms[math.random(#atoms)], atoms[math.random(#atoms)]
    seeds.add(found, { "", " 1", ' "x"', " " .. one, (" %s %s"):format(one, other) }, atom)
  end
  return found
end

local function expressions_of(spec, type_name, all)
  local fitting = {}
  for _, expression in ipairs(all) do
    local is_text = type_name == "text" and expression:find '^"'
    local fits = is_text or type_name ~= "text" and pcall(spec.value, spec, type_name, expression)
    fitting[#fitting + 1] = fits and expression or nil
  end
  return fitting
end

local function calls_for(spec, text)
  local core, all, by_type, calls = internals(spec), candidates(text), {}, {}
  for name in text:gmatch "%f[%w][dr]e[cl]%l* +([$%w_']+)" do
    local inputs = { name = name }
    local callable = core:signature(name) and core:rules({}, name, "").callable
    for index, input in ipairs(callable and callable.inputs or {}) do
      local fitting = by_type[input.text] or expressions_of(spec, input.text, all)
      by_type[input.text], inputs[index] =
        fitting, fitting[1] and fitting[math.random(#fitting)] or "0"
    end
    if callable then
      calls[math.min(#calls + 1, math.random(MOST_CALLS // 2, MOST_CALLS))] = inputs
    end
  end
  return calls
end

local function outcome(spec, call)
  local outputs, failure = spec:eval(call.name, { table.unpack(call) })
  if outputs then return table.concat(outputs, "; ") end
  judge.message(failure.message)
  judge.message(tostring(failure))
  return failure.kind
end

local function run(specs, call)
  local expected = outcome(specs[1], call)
  for index = 2, #specs do
    local got = outcome(specs[index], call)
    if got ~= expected and expected ~= "error" and got ~= "error" then
      local report = "the modes disagree\n%s(%s): %s, but in mode %d %s"
      error(report:format(call.name, table.concat(call, ", "), expected, index, got), 0)
    end
  end
end

function target.is_sound(path)
  return p4spectec.load(path) ~= nil
end

function target.try(path, text)
  local specs = {}
  for index, mode in ipairs(MODES) do
    local spec, failure = load(path, mode)
    if not spec then return judge.diagnostic(failure) end
    specs[index] = spec
  end
  local spec = specs[#specs]
  for _, warning in ipairs(spec.warnings) do
    judge.diagnostic(warning)
  end
  assert(spec:il() and spec:sl() and spec:sl { groups = true } and spec:stats())
  for _, call in ipairs(calls_for(spec, text)) do
    run(specs, call)
  end
  -- What loads is worth more changes, so each length counts as an outcome of its own.
  return "loaded " .. ("x"):rep(#text % 150)
end

return target
